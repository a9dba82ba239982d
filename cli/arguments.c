/* Flags, from the option table. */
#include "cli/cli.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <string.h>
#include <strings.h>

bool fsi_has_flag(const fsi_command *command, fsi_option id)
{
    for (const fsi_option *flag = command->flags; *flag != OPT_COUNT; flag++)
        if (*flag == id)
            return true;
    return id >= OPT_THREADS ||
           (id == OPT_ALLOW_SCRIPTS && (command->reads_case || command->trains)) ||
           (command->reads_data && id >= OPT_COLUMNS) ||
           (command->trains && id >= OPT_FORCE && id <= OPT_ENSEMBLE);
}

const char *fsi_spell(fsi_option id, char flag[FSI_LONGEST_FLAG])
{
    snprintf(flag, FSI_LONGEST_FLAG, "--%s", fsi_option_specs[id].key);
    for (char *c = strchr(flag, '_'); c; c = strchr(c, '_'))
        *c = '-';
    return flag;
}

static fsi_status find_flag(fsi_ctx *ctx, const fsi_command *command, const char *typed,
                            fsi_option *found)
{
    char flag[FSI_LONGEST_FLAG];
    long least = 4;
    typed = strcmp(typed, "-o") == 0   ? (fsi_has_flag(command, OPT_OUT) ? "--out" : "--output")
            : strcmp(typed, "-h") == 0 ? "--help"
                                       : typed;
    *found = OPT_HELP;
    for (fsi_option id = 0; id < OPT_COUNT; id++)
        if (fsi_has_flag(command, id) && fsi_edit_distance(fsi_spell(id, flag), typed) < least) {
            least = fsi_edit_distance(flag, typed);
            *found = id;
        }
    if (least > 0)
        return FSI_REFUSE(ctx, "fsirom %s: unknown flag %s; try %s", command->name, typed,
                          fsi_spell(*found, flag));
    return FSI_OK;
}

/* Takes the flag at argv[*k], and its value, which may follow it or an equals sign. */
static fsi_status take_flag(fsi_ctx *ctx, const fsi_command *command, char **argv, int *k,
                            fsi_arguments *out)
{
    char *flag = fsi_format(ctx, "%s", argv[*k]);
    FSI_GOT(flag);
    char *value = strchr(flag, '=');
    if (value)
        *value++ = '\0';
    fsi_option id;
    FSI_TRY(find_flag(ctx, command, flag, &id));
    const char *text = value ? value : fsi_option_specs[id].type == FSI_FLAG ? "yes" : argv[++*k];
    if (!text)
        return FSI_REFUSE(ctx, "fsirom %s: %s needs a value; see --help", command->name, flag);
    if (id == OPT_SET)
        return fsi_option_assign(ctx, &out->options, out->assigned[out->n_assigned++] = text);
    if (id == OPT_VARY)
        out->varied[out->n_varied++] = text;
    if (id == OPT_PARAMETER && fsi_given(&out->options, id))
        FSI_GOT(text = fsi_format(ctx, "%s;%s", fsi_string(&out->options, id), text));
    out->options.has_rom = out->options.has_rom || fsi_option_specs[id].section == FSI_IN_ROM;
    if (id == OPT_ALL_SEEDS)
        FSI_TRY(fsi_option_set(ctx, &out->options, OPT_DATA_SEED, text, FSI_BY_USER, flag));
    return fsi_option_set(ctx, &out->options, id == OPT_ALL_SEEDS ? OPT_SEED : id, text,
                          FSI_BY_USER, flag);
}

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text + strspn(text, " "), start, strlen(start)) == 0;
}

/* A key that nothing reads must not seem to have had an effect. */
static fsi_status refuse_idle_keys(fsi_ctx *ctx, const fsi_command *command,
                                   const fsi_arguments *arguments)
{
    if (command->reads_case || fsi_given(&arguments->options, OPT_CASE_FOLDER))
        return FSI_OK;
    for (long k = 0; k < arguments->n_assigned; k++) {
        const char *key = arguments->assigned[k];
        const bool is_for_training = starts_with(key, "rom") || starts_with(key, "paper") ||
                                     starts_with(key, "fom.checkpoint");
        if (!(command->trains && is_for_training))
            return FSI_REFUSE(
                ctx, "--set %.60s: would change nothing, since `fsirom %s` reads no case; %s", key,
                command->name,
                command->trains ? "add --case, or leave it out"
                                : "give it to `simulate`, `run` or `train` instead");
    }
    return FSI_OK;
}

fsi_status fsi_parse_arguments(fsi_ctx *ctx, const fsi_command *command, int argc, char **argv,
                               fsi_arguments *out)
{
    bool flags_ended = false;
    FSI_TRY(fsi_options_init(ctx, &out->options));
    FSI_NEW(ctx, out->operands, argc);
    FSI_NEW(ctx, out->varied, argc);
    FSI_NEW(ctx, out->assigned, argc);
    for (int k = 0; k < argc; k++) {
        if (flags_ended || argv[k][0] != '-')
            out->operands[out->n_operands++] = argv[k];
        else if (strcmp(argv[k], "--") == 0)
            flags_ended = true;
        else
            FSI_TRY(take_flag(ctx, command, argv, &k, out));
    }
    const bool lacks_output = fsi_has_flag(command, OPT_OUTPUT) && !command->chooses_output &&
                              !fsi_given(&out->options, OPT_OUTPUT);
    if (!fsi_on(&out->options, OPT_HELP) &&
        (out->n_operands < command->least || out->n_operands > command->most || lacks_output))
        return FSI_REFUSE(
            ctx, "fsirom %s: an argument is missing or too many are given; write fsirom %s %s",
            command->name, command->name, command->usage);
    return refuse_idle_keys(ctx, command, out);
}

fsi_status fsi_protect_inputs(fsi_ctx *ctx, const fsi_arguments *arguments, const char *output)
{
    for (long k = 0; k < arguments->n_operands; k++)
        FSI_TRY(fsi_protect_input(ctx, arguments->operands[k], output));
    return fsi_protect_input(ctx, fsi_string(&arguments->options, OPT_FROM), output);
}
