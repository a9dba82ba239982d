#include "cli/terminal/print.h"

#include "cli/terminal/console.h"

/* Later lines are indented, and other control characters become spaces. */
static void print_text(const char *text, int indent)
{
    for (const char *c = text; *c; c++)
        if (*c == '\n')
            printf("\n%*s", indent + 2, "");
        else
            putchar((unsigned char)*c < ' ' ? ' ' : *c);
}

static void print_value(const json_t *value, int indent)
{
    enum { MOST_SHOWN = 8 };
    if (json_is_number(value))
        printf(json_is_integer(value) ? "%.0f" : "%.7g", json_number_value(value));
    else if (json_is_boolean(value) || json_is_null(value))
        fputs(json_is_null(value) ? "blew up" : json_is_true(value) ? "yes" : "no", stdout);
    else if (json_is_string(value))
        print_text(json_string_value(value), indent);
    for (size_t k = 0; k < json_array_size(value) && k < MOST_SHOWN; k++) {
        fputs(k ? ", " : "", stdout);
        print_value(json_array_get(value, k), indent);
    }
    if (json_array_size(value) > MOST_SHOWN)
        printf(", ... (%zu in all)", json_array_size(value));
}

static void print_member(const char *name, const json_t *value, int indent)
{
    const char *key;
    json_t *child;
    printf("%*s%s: ", indent, "", name);
    print_value(value, indent);
    putchar('\n');
    json_object_foreach((json_t *)value, key, child) print_member(key, child, indent + 2);
}

void fsi_print_member(const char *name, const json_t *value)
{
    print_member(name, value, 0);
}

void fsi_print(fsi_ctx *ctx, const json_t *object, bool as_json)
{
    const char *key;
    json_t *value;
    fsi_console_clear(ctx->listener);
    if (as_json && json_dumpf(object, stdout, JSON_INDENT(2)) == 0) {
        putchar('\n');
        return;
    }
    json_object_foreach((json_t *)object, key, value) fsi_print_member(key, value);
}
