/* Users' text in CSV files. */
#ifndef FSI_CSV_H
#define FSI_CSV_H

#include <stdio.h>

/* Write a field that stays text: quoted where needed, and with an apostrophe before anything that
 * a spreadsheet would run as a formula. Our reader removes the apostrophe. */
void fsi_csv_text(FILE *stream, const char *text);
/* The text that such a field stands for. */
const char *fsi_csv_plain(const char *field);

#endif
