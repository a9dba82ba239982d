/* Help, the reference pages, the man page and shell completion, all from the tables of commands and
 * options. */
#include "api/jobs/flags.h"
#include "cli/cli.h"
#include "shared/version.h"

#include <string.h>

static const char purpose[] = "fluid-structure interaction and stable reduced-order models";

static const char *placeholder(const fsi_option_spec *spec)
{
    static const char *const names[] = {"", "N", "X", "X Y", "X ...", "", "TEXT"};
    return names[spec->type];
}

/* Print text with each `from` replaced. */
static void put_replacing(const char *text, char from, const char *to)
{
    for (; *text; text++)
        printf("%.*s", *text == from ? (int)strlen(to) : 1, *text == from ? to : text);
}

static void put_values(const fsi_option_spec *spec, const char *between)
{
    printf("%s%s", placeholder(spec), *placeholder(spec) && *spec->words ? between : "");
    put_replacing(spec->words, '|', between);
}

static void put_meaning(const fsi_option_spec *spec)
{
    const bool has_default = *spec->fallback && spec->type != FSI_FLAG;
    printf("%s%s%s\n", spec->help, has_default ? ". Default: " : "",
           has_default ? spec->fallback : "");
}

void fsi_print_overview(FILE *out)
{
    fprintf(out, "fsirom " FSI_VERSION ": %s\n\nUsage: fsirom COMMAND ...\n\n", purpose);
    for (const fsi_command *const *command = fsi_commands; *command; command++)
        fprintf(out, "  %-9s %s\n", (*command)->job->name, (*command)->summary);
    fputs("\n`fsirom COMMAND --help` lists a command's flags, and `fsirom help keys` the keys of a "
          "case.\n",
          out);
}

static void print_command(const fsi_command *command)
{
    char flag[FSI_LONGEST_FLAG];
    printf("Usage: fsirom %s %s\n\n%s.\n\n", command->job->name, command->usage, command->summary);
    for (fsi_option id = 0; id < OPT_COUNT; id++) {
        if (!fsi_has_flag(command->job, id))
            continue;
        printf("  %s ", fsi_spell_flag(id, flag));
        put_values(&fsi_option_specs[id], "|");
        fputs("\n      ", stdout);
        put_meaning(&fsi_option_specs[id]);
    }
}

static void put_table_row(const char *name, const fsi_option_spec *spec)
{
    printf("| `%s` | %s", name, spec->type == FSI_FLAG ? "yes, no" : "");
    put_values(spec, ", ");
    printf(" | %s | %s |\n", spec->fallback, spec->help);
}

static void print_keys(void)
{
    puts("# Keys of a case\n\n`fsirom help keys` prints this page. [Cases](cases.md) explains how "
         "the keys are used.");
    for (fsi_option id = 0; fsi_option_specs[id].section != FSI_IN_COMMAND; id++) {
        const fsi_option_spec *spec = &fsi_option_specs[id];
        if (id == 0 || spec->section != fsi_option_specs[id - 1].section)
            printf("\n## [%s%s]%s\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n",
                   fsi_section_name(spec->section), spec->section == FSI_IN_BODY ? " NAME" : "",
                   spec->section == FSI_IN_IB2D ? " or input2d" : "");
        put_table_row(spec->key, spec);
    }
}

/* Flags that several commands share are listed once. */
static const struct {
    const char *title;
    fsi_option first, last;
} groups[] = {{"Flags that choose data", OPT_COLUMNS, OPT_PICK_SERIES},
              {"Flags of training", OPT_FORCE, OPT_ENSEMBLE},
              {"Flags of every command", OPT_THREADS, OPT_HELP}};

static void put_heading(bool man, const char *start, const char *name, const char *usage)
{
    printf(man      ? ".SS \"%s%s%s%s\"\n"
           : *usage ? "\n## `%s%s%s%s`\n\n"
                    : "\n## %s%s%s%s\n\n",
           start, name, *usage ? " " : "", usage);
}

static void put_flag(bool man, bool first, fsi_option id)
{
    char flag[FSI_LONGEST_FLAG];
    if (!man) {
        fputs(first ? "| Flag | Value | Default | Meaning |\n|---|---|---|---|\n" : "", stdout);
        put_table_row(fsi_spell_flag(id, flag), &fsi_option_specs[id]);
        return;
    }
    fputs(".TP\n\\fB", stdout);
    put_replacing(fsi_spell_flag(id, flag), '-', "\\-");
    fputs("\\fR ", stdout);
    put_values(&fsi_option_specs[id], "|");
    putchar('\n');
    put_meaning(&fsi_option_specs[id]);
}

static void put_commands(bool man)
{
    for (const fsi_command *const *each = fsi_commands; *each; each++) {
        const fsi_command *command = *each;
        put_heading(man, "fsirom ", command->job->name, command->usage);
        printf("%s.%s%s\n%s", command->summary,
               command->job->reads_data ? " Takes the flags that choose data." : "",
               command->job->trains ? " Takes the flags of training." : "", man ? "" : "\n");
        for (const fsi_option *id = command->job->flags; *id != OPT_COUNT; id++)
            put_flag(man, id == command->job->flags, *id);
    }
    for (long k = 0; k < FSI_COUNT(groups); k++) {
        put_heading(man, "", groups[k].title, "");
        for (fsi_option id = groups[k].first; id <= groups[k].last; id++)
            put_flag(man, id == groups[k].first, id);
    }
}

static const char statuses[] = "The exit status is 0 when done, 1 when the run failed or missed an "
                               "expected figure, and 2 for bad usage or input.";

static void print_commands(void)
{
    printf("# Commands\n\n`fsirom help commands` prints this page.\n%s\n", statuses);
    put_commands(false);
}

static void print_man(void)
{
    printf(".TH FSIROM 1 \"\" \"fsirom " FSI_VERSION "\"\n.SH NAME\nfsirom \\- %s\n.SH SYNOPSIS\n"
           "\\fBfsirom\\fR \\fICOMMAND\\fR ...\n.SH COMMANDS\n",
           purpose);
    put_commands(true);
    puts(".SH KEYS OF A CASE");
    for (const fsi_option_spec *spec = fsi_option_specs; spec->section != FSI_IN_COMMAND; spec++) {
        printf(".TP\n\\fB%s.%s\\fR = %s", fsi_section_name(spec->section), spec->key,
               spec->type == FSI_FLAG ? "yes|no" : "");
        put_values(spec, "|");
        putchar('\n');
        put_meaning(spec);
    }
    printf(".SH EXIT STATUS\n%s\n.SH SEE ALSO\nThe manual, in share/doc/fsirom under the "
           "installation's prefix.\n",
           statuses);
}

static void put_choices(void)
{
    char flag[FSI_LONGEST_FLAG];
    fputs("  --set | --vary)\n    compopt -o nospace 2>/dev/null\n    words='", stdout);
    for (const fsi_option_spec *spec = fsi_option_specs; spec->section != FSI_IN_COMMAND; spec++)
        printf("%s.%s= ", fsi_section_name(spec->section), spec->key);
    puts("' ;;");
    for (fsi_option id = 0; id < OPT_COUNT; id++) {
        bool is_flag = false;
        for (const fsi_command *const *command = fsi_commands; *command; command++)
            is_flag = is_flag || fsi_has_flag((*command)->job, id);
        if (!is_flag || !*fsi_option_specs[id].words)
            continue;
        printf("  %s) words='", fsi_spell_flag(id, flag));
        put_replacing(fsi_option_specs[id].words, '|', " ");
        puts("' ;;");
    }
}

static void print_completion(void)
{
    char flag[FSI_LONGEST_FLAG];
    puts("# shellcheck shell=bash\n_fsirom() {\n  local words=''\n  case $3 in");
    put_choices();
    fputs("  esac\n  ((COMP_CWORD > 1)) || words='", stdout);
    for (const fsi_command *const *command = fsi_commands; *command; command++)
        printf("%s ", (*command)->job->name);
    puts("help'\n  [[ $2 != -* ]] || case ${COMP_WORDS[1]} in");
    for (const fsi_command *const *command = fsi_commands; *command; command++) {
        printf("  %s) words='", (*command)->job->name);
        for (fsi_option id = 0; id < OPT_COUNT; id++)
            if (fsi_has_flag((*command)->job, id))
                printf("%s ", fsi_spell_flag(id, flag));
        puts("' ;;");
    }
    puts("  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}\ncomplete -o "
         "default -F _fsirom fsirom");
}

fsi_status fsi_help(const char *topic)
{
    static const struct {
        const char *name;
        void (*print)(void);
    } pages[] = {{"keys", print_keys},
                 {"commands", print_commands},
                 {"man", print_man},
                 {"completion", print_completion}};

    for (long k = 0; topic && k < FSI_COUNT(pages); k++)
        if (strcmp(topic, pages[k].name) == 0) {
            pages[k].print();
            return FSI_OK;
        }
    if (topic && fsi_find_command(topic))
        print_command(fsi_find_command(topic));
    else
        fsi_print_overview(stdout);
    return FSI_OK;
}
