/* Numbers and time stamps; declared in text.h. */
#include "shared/io/text.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DIGITS "0123456789"

bool fsi_parse_number(const char *string, char mark, double *value)
{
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
