#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "cli/study/study.h"
#include "output/files/files.h"

/* Raise the version when the same plan would give other packings or other columns. */
static const char MARK[] = "condnet study 1\n";
static const char MANIFEST[] = "study.txt";
static const char TABLE[] = "packings.csv";

void folder_file(const Folder *folder, const char *name, char path[CN_OUTPUT_PATH]) {
  snprintf(path, CN_OUTPUT_PATH, "%s/%s", folder->path, name);
}

static CondnetStatus compare_manifest(const char *path, const char *stored, const char *wanted,
                                      CondnetError *error) {
  if (strncmp(stored, MARK, strlen(MARK)) != 0) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "'%.800s' is not a study of a format that this release knows; choose another "
                   "folder",
                   path);
  }
  for (stored += strlen(MARK); *stored || *wanted;) {
    const int stored_length = (int)strcspn(stored, "\n");
    const int wanted_length = (int)strcspn(wanted, "\n");
    if (stored_length != wanted_length || strncmp(stored, wanted, (size_t)stored_length + 1) != 0) {
      return cn_fail(error, CONDNET_ERROR_USAGE,
                     "'%.600s' is of a study with --%.*s, not --%.*s; repeat its options to resume "
                     "it, or choose another folder",
                     path, stored_length, stored, wanted_length, wanted);
    }
    stored += stored_length + 1;
    wanted += wanted_length + 1;
  }
  return CONDNET_OK;
}

static CondnetStatus settle_manifest(const Folder *folder, CondnetError *error) {
  char path[CN_OUTPUT_PATH];
  char wanted[PLAN_TEXT];
  folder_file(folder, MANIFEST, path);
  plan_describe(folder->plan, wanted);
  FILE *file = fopen(path, "r");
  if (file) {
    char stored[2 * PLAN_TEXT] = "";
    const bool failed = fread(stored, 1, sizeof stored - 1, file) == 0 && ferror(file);
    fclose(file);
    return failed ? cn_fail_file(error, "read", path)
                  : compare_manifest(path, stored, wanted, error);
  }
  if (errno != ENOENT) {
    return cn_fail_file(error, "read", path);
  }
  if (folder->size > 0) {
    return cn_fail(error, CONDNET_ERROR_DATA,
                   "'%.800s' holds a %s but no %s to say of which study; choose another folder",
                   folder->path, TABLE, MANIFEST);
  }
  Draft draft;
  CN_TRY(cn_draft_open(&draft, path, &(FileKind){"a study", .start = MARK}, error));
  fprintf(draft.file, "%s%s", MARK, wanted);
  return cn_draft_close(&draft, CONDNET_OK, error);
}

/* Sets `size` to the end of the last whole line: a crash may have cut off one more. */
static CondnetStatus read_rows(Folder *folder, FILE *file, const char *path, CondnetError *error) {
  char header[ROW_TEXT];
  char line[ROW_TEXT];
  row_header(header);
  folder->size = 0;
  for (int64_t number = 1; fgets(line, sizeof line, file) && !feof(file); number++) {
    bool good = number == 1 && strcmp(line, header) == 0;
    if (number > 1 && folder->done < plan_total(folder->plan)) {
      const Job job = plan_job(folder->plan, folder->done);
      good = row_parse(&job, line, &folder->rows[folder->done++]);
    }
    if (!good) {
      return cn_fail(error, CONDNET_ERROR_DATA,
                     "%.800s:%" PRId64
                     ": this is not the line that the study wrote there; delete the lines from "
                     "here on to resume",
                     path, number);
    }
    folder->size += (off_t)strlen(line);
  }
  return ferror(file) ? cn_fail_file(error, "read", path) : CONDNET_OK;
}

static CondnetStatus append_line(Folder *folder, const char *line, CondnetError *error) {
  if (cn_file_write(folder->table, line, strlen(line), folder->size)) {
    folder->size += (off_t)strlen(line);
    return CONDNET_OK;
  }
  char path[CN_OUTPUT_PATH];
  folder_file(folder, TABLE, path);
  const CondnetStatus status = cn_fail_file(error, "write", path);
  /* If this fails too, the next run drops the broken line. */
  (void)!ftruncate(folder->table, folder->size);
  return status;
}

static CondnetStatus read_table(Folder *folder, const char *path, CondnetError *error) {
  FILE *file = cn_file_lines(folder->table, 0);
  if (!file) {
    return cn_fail_file(error, "read", path);
  }
  const CondnetStatus status = read_rows(folder, file, path, error);
  fclose(file);
  CN_TRY(status);
  if (ftruncate(folder->table, folder->size) != 0) {
    return cn_fail_file(error, "write", path);
  }
  char header[ROW_TEXT];
  row_header(header);
  return folder->size == 0 ? append_line(folder, header, error) : CONDNET_OK;
}

CondnetStatus folder_open(Folder *folder, const char *path, const StudyPlan *plan,
                          CondnetError *error) {
  *folder = (Folder){.path = path, .plan = plan, .table = -1};
  if (strlen(path) + 64 >= CN_PATH_TEXT) {
    errno = ENAMETOOLONG;
    return cn_fail_file(error, "write", path);
  }
  folder->rows = calloc((size_t)plan_total(plan), sizeof *folder->rows);
  if (!folder->rows) {
    return cn_fail(error, CONDNET_ERROR_MEMORY, "out of memory for %" PRId64 " rows",
                   plan_total(plan));
  }
  char table[CN_OUTPUT_PATH];
  folder_file(folder, TABLE, table);
  CN_TRY(cn_path_make_parents(table, error));
  folder->table = open(table, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (folder->table < 0) {
    return cn_fail_file(error, "write", table);
  }
  if (cn_file_lock(folder->table, table, NULL) != CONDNET_OK) {
    return cn_fail(error, CONDNET_ERROR_IO, "another study is running in '%.800s'", path);
  }
  folder->size = lseek(folder->table, 0, SEEK_END);
  CN_TRY(settle_manifest(folder, error));
  return read_table(folder, table, error);
}

CondnetStatus folder_append(Folder *folder, const StudyRow *rows, int64_t count,
                            CondnetError *error) {
  for (int64_t r = 0; r < count; r++) {
    const Job job = plan_job(folder->plan, folder->done);
    char line[ROW_TEXT];
    row_format(&job, &rows[r], line);
    CN_TRY(append_line(folder, line, error));
    /* Through the text, so that a resumed study analyses the very same bits. */
    row_parse(&job, line, &folder->rows[folder->done++]);
  }
  if (!cn_file_confirm(folder->table)) {
    char path[CN_OUTPUT_PATH];
    folder_file(folder, TABLE, path);
    return cn_fail_file(error, "write", path);
  }
  return CONDNET_OK;
}

void folder_close(Folder *folder) {
  if (folder->table >= 0) {
    close(folder->table);
  }
  free(folder->rows);
  *folder = (Folder){.table = -1};
}
