#include "output/pvd.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/number.h"
#include "output/xml.h"

enum { PAGE = 4096, ENTRY_TEXT = CN_XML_NAME + 256 };

static const char HEAD[] =
    "<?xml version=\"1.0\"?>\n"
    "<VTKFile type=\"Collection\" version=\"0.1\">\n"
    "<!-- condnet series, format 1 -->\n"
    "<Collection>\n";
static const char FOOT[] = "</Collection>\n</VTKFile>\n";
static const off_t HEAD_LENGTH = sizeof HEAD - 1;

static bool write_blanks(int descriptor, off_t count) {
  char blanks[PAGE];
  memset(blanks, ' ', sizeof blanks);
  for (; count > 0; count -= PAGE) {
    if (!cn_file_write(descriptor, blanks, (size_t)(count < PAGE ? count : PAGE), -1)) {
      return false;
    }
  }
  return true;
}

/* Replaces the file by its entries up to `end`, then `room` blanks. */
static CondnetStatus rewrite(Pvd *pvd, off_t end, off_t room, CondnetError *error) {
  char temporary[CN_OUTPUT_PATH];
  cn_path_temporary(pvd->path, temporary);
  const int copy = open(temporary, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (copy < 0) {
    return cn_fail_file(error, "write", pvd->path);
  }
  CondnetStatus status = cn_file_lock(copy, pvd->path, error);
  if (status == CONDNET_OK &&
      !(cn_file_write(copy, HEAD, sizeof HEAD - 1, -1) &&
        cn_file_copy(pvd->descriptor, HEAD_LENGTH, end, copy) && write_blanks(copy, room) &&
        cn_file_write(copy, FOOT, sizeof FOOT - 1, -1) && cn_file_confirm(copy) &&
        rename(temporary, pvd->path) == 0)) {
    status = cn_fail_file(error, "write", pvd->path);
    unlink(temporary);
  }
  if (status != CONDNET_OK) {
    close(copy);
    return status;
  }
  if (pvd->open) {
    close(pvd->descriptor);
  }
  pvd->open = true;
  pvd->descriptor = copy;
  pvd->end = end;
  pvd->limit = end + room;
  return CONDNET_OK;
}

/* Reads `key`, which ends in a quote, and the number after it, and moves past the closing quote. */
static bool take_attribute(char **text, const char *key, int64_t *value) {
  if (strncmp(*text, key, strlen(key)) != 0) {
    return false;
  }
  *text += strlen(key);
  return cn_parse_integer(strsep(text, "\""), value) && *text;
}

static bool parse_entry(char *text, PvdEntry *entry) {
  entry->stamp.bound = NAN;
  return take_attribute(&text, "<DataSet timestep=\"", &entry->timestep) &&
         take_attribute(&text, " step=\"", &entry->stamp.step) &&
         take_attribute(&text, " particles=\"", &entry->stamp.particles) &&
         take_attribute(&text, " contacts=\"", &entry->stamp.contacts) && strstr(text, "/>\n");
}

/* The next line without the blanks before it; false at the end of the file. */
static bool next_line(FILE *file, char line[ENTRY_TEXT]) {
  int first = ' ';
  while (first == ' ') {
    first = getc(file);
  }
  return ungetc(first, file) != EOF && fgets(line, ENTRY_TEXT, file);
}

/* Sets `end` and `last` to what stays of the stored entries; false if they are not ours. */
static bool read_entries(FILE *file, const Stamp *first, Pvd *pvd) {
  char line[ENTRY_TEXT];
  if (fread(line, sizeof HEAD - 1, 1, file) != 1 || memcmp(line, HEAD, sizeof HEAD - 1) != 0) {
    return false;
  }
  Resume resume = {.next = *first};
  PvdEntry entry, before_cut = {0};
  pvd->end = HEAD_LENGTH;
  while (next_line(file, line) && parse_entry(line, &entry)) {
    if (cn_resume_see(&resume, &entry.stamp, pvd->end)) {
      before_cut = pvd->last;
    }
    pvd->last = entry;
    pvd->end = ftello(file);
  }
  if (cn_resume_cuts(&resume)) {
    pvd->end = resume.cut;
    pvd->last = before_cut;
  }
  return strcmp(line, "</Collection>\n") == 0;
}

static CondnetStatus read_stored(Pvd *pvd, const Stamp *first, CondnetError *error) {
  FILE *file = cn_file_lines(pvd->descriptor, 0);
  if (!file) {
    return cn_fail_file(error, "read", pvd->path);
  }
  const bool ours = read_entries(file, first, pvd);
  fclose(file);
  return ours ? CONDNET_OK
              : cn_fail(error, CONDNET_ERROR_DATA,
                        "%s: cannot append: this is not an index as condnet writes it", pvd->path);
}

/* The index is there, but its folder must take new files too. */
static CondnetStatus check_folder(const Pvd *pvd, CondnetError *error) {
  char temporary[CN_OUTPUT_PATH];
  cn_path_temporary(pvd->path, temporary);
  const int probe = open(temporary, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (probe < 0) {
    return cn_fail_file(error, "write beside", pvd->path);
  }
  close(probe);
  unlink(temporary);
  return CONDNET_OK;
}

CondnetStatus cn_pvd_open(Pvd *pvd, const char *path, bool append, CondnetError *error) {
  *pvd = (Pvd){.append = append};
  snprintf(pvd->path, sizeof pvd->path, "%s", path);
  struct stat facts;
  if (stat(path, &facts) != 0) {
    return rewrite(pvd, HEAD_LENGTH, 0, error);
  }
  if (!S_ISREG(facts.st_mode)) {
    return cn_fail(error, CONDNET_ERROR_IO, "cannot write '%s': it is not a regular file", path);
  }
  pvd->descriptor = open(path, O_RDWR | O_CLOEXEC);
  if (pvd->descriptor < 0) {
    return cn_fail_file(error, "write", path);
  }
  pvd->open = true;
  CN_TRY(cn_file_lock(pvd->descriptor, path, error));
  CN_TRY(check_folder(pvd, error));
  pvd->append = append && facts.st_size > 0;
  return pvd->append ? read_stored(pvd, &(Stamp){.step = INT64_MAX}, error) : CONDNET_OK;
}

CondnetStatus cn_pvd_begin(Pvd *pvd, const Stamp *first, CondnetError *error) {
  if (pvd->begun) {
    return CONDNET_OK;
  }
  pvd->end = HEAD_LENGTH;
  if (pvd->append) {
    CN_TRY(read_stored(pvd, first, error));
  }
  CN_TRY(rewrite(pvd, pvd->end, 0, error));
  pvd->has_entry = pvd->end > HEAD_LENGTH;
  pvd->begun = true;
  return CONDNET_OK;
}

int64_t cn_pvd_timestep(const Pvd *pvd, int64_t step) {
  if (!pvd->has_entry) {
    return step;
  }
  const int64_t last_step = pvd->last.stamp.step;
  const uint64_t ahead = step > last_step ? (uint64_t)step - (uint64_t)last_step : 1;
  return (int64_t)((uint64_t)pvd->last.timestep + ahead);
}

CondnetStatus cn_pvd_add(Pvd *pvd, const PvdEntry *entry, const char *name, CondnetError *error) {
  char escaped[CN_XML_NAME], text[ENTRY_TEXT];
  if (!cn_xml_escape(name, escaped)) {
    return cn_fail(error, CONDNET_ERROR_USAGE, "'%s' cannot be named in XML", name);
  }
  const off_t length = snprintf(
      text, sizeof text,
      "<DataSet timestep=\"%" PRId64 "\" step=\"%" PRId64 "\" particles=\"%" PRId64
      "\" contacts=\"%" PRId64 "\" file=\"%s\"/>\n",
      entry->timestep, entry->stamp.step, entry->stamp.particles, entry->stamp.contacts, escaped);
  const off_t left_in_page = PAGE - pvd->end % PAGE;
  const off_t start = pvd->end + (length > left_in_page ? left_in_page : 0);
  if (start + length > pvd->limit) {
    CN_TRY(rewrite(pvd, pvd->end, start - pvd->end + length + pvd->end / 4, error));
  }
  if (!cn_file_write(pvd->descriptor, text, (size_t)length, start) ||
      !cn_file_confirm(pvd->descriptor)) {
    pvd->limit = pvd->end; /* the next entry rewrites whatever this one left */
    return cn_fail_file(error, "write", pvd->path);
  }
  pvd->end = start + length;
  pvd->last = *entry;
  pvd->has_entry = true;
  return CONDNET_OK;
}

void cn_pvd_close(Pvd *pvd) {
  if (pvd->open) {
    close(pvd->descriptor);
  }
  pvd->open = false;
}
