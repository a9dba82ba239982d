/* Numbers and time stamps; declared in text.h. */
#include "shared/text/text.h"

#include <float.h>
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DIGITS "0123456789"

enum { MOST_DIGITS = 19, MOST_POWER = 27 }; /* that a 64-bit mantissa holds exactly */

static const char *take_digits(const char *c, uint64_t *digits, int *count)
{
    for (; *c >= '0' && *c <= '9'; c++) {
        *digits = 10 * *digits + (uint64_t)(*c - '0');
        *count += *count > 0 || *c != '0';
    }
    return c;
}

/* Most numbers in a file, several times as fast as by strtod and with the same result: one rounding
 * in long double is harmless unless it falls next to the middle between two doubles. */
static bool parse_quickly(const char *string, char mark, double *value)
{
    static const long double powers[MOST_POWER + 1] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
        1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
        1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    const char *start = string + (*string == '-');
    uint64_t digits = 0, exponent = 0;
    int count = 0, exponent_digits = 0;
    const char *point = take_digits(start, &digits, &count),
               *end = *point == mark ? take_digits(point + 1, &digits, &count) : point;
    long power = end > point ? point + 1 - end : 0;
    if ((*end == 'e' || *end == 'E') && (end[1] == '-' || end[1] == '+') && end[2]) {
        const long sign = end[1] == '-' ? -1 : 1;
        end = take_digits(end + 2, &exponent, &exponent_digits);
        power += sign * (long)(exponent % 1000);
    }
    if (LDBL_MANT_DIG < 64 || *end || point == start || count > MOST_DIGITS ||
        exponent_digits > 2 || labs(power) > MOST_POWER)
        return false;
    const long double x = power < 0 ? (long double)digits / powers[-power]
                                    : (long double)digits * powers[power],
                      doubt = x * 0x1p-62L;
    *value = (double)(start > string ? -x : x);
    return (double)(x - doubt) == (double)(x + doubt);
}

bool fsi_parse_number(const char *string, char mark, double *value)
{
    if (parse_quickly(string, mark, value))
        return true;
    char plain[400]; /* room for any double written without an exponent */
    const size_t length = strlen(string);
    if (length == 0 || length >= sizeof plain)
        return false;
    for (size_t i = 0; i <= length; i++) {
        const char c = string[i];
        if (c == 'x' || c == 'X' || c == ' ' || (c == '.' && mark != '.'))
            return false;
        plain[i] = (char)(c == mark ? '.' : c == 'D' || c == 'd' ? 'e' : c);
    }
    locale_t neutral = newlocale(LC_ALL_MASK, "C", (locale_t)0); /* a constant: costs nothing */
    if (!neutral)
        return false;
    char *end;
    *value = strtod_l(plain, &end, neutral);
    freelocale(neutral);
    return *end == '\0';
}

bool fsi_comma_is_ambiguous(const char *string)
{
    string += *string == '-' || *string == '+';
    const size_t before = strspn(string, DIGITS);
    return before >= 1 && before <= 3 && *string != '0' && string[before] == ',' &&
           strspn(string + before + 1, DIGITS) == 3 && string[before + 4] == '\0';
}

/* "Z", "+01:00" or nothing, as seconds east of Greenwich. */
static bool parse_zone(const char *string, double *offset)
{
    struct tm zone = {0};
    string += *string == ' ';
    const char *end = *string && strcmp(string, "UTC") != 0 ? strptime(string, "%z", &zone) : "";
    *offset = (double)zone.tm_gmtoff;
    return end && !*end;
}

bool fsi_parse_timestamp(const char *string, double *seconds, double *fraction)
{
    static const char *const formats[] = {
        "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M",
        "%Y-%m-%d",          "%H:%M:%S",          "%H:%M"};
    for (long i = 0; i < FSI_COUNT(formats); i++) {
        struct tm moment = {.tm_year = 70, .tm_mday = 1};
        const char *rest = strptime(string, formats[i], &moment);
        if (!rest || (formats[i][1] == 'Y' && strspn(string, DIGITS) != 4))
            continue;
        *fraction = 0;
        if (strchr(formats[i], 'S') && (*rest == '.' || *rest == ',')) {
            double place = 0.1;
            for (rest++; *rest >= '0' && *rest <= '9'; place /= 10)
                *fraction += place * (*rest++ - '0');
        }
        double offset;
        if (!parse_zone(rest, &offset))
            continue;
        *seconds = (double)timegm(&moment) - offset;
        return true;
    }
    return false;
}
