#include <string.h>

#include "base/utf8.h"
#include "output/vtk/internal.h"

bool cn_xml_escape(const char *name, char escaped[CN_XML_NAME]) {
  static const char special[] = "&<>\"'\t\n\r";
  static const char *const entities[] = {"&amp;",  "&lt;", "&gt;",  "&quot;",
                                         "&apos;", "&#9;", "&#10;", "&#13;"};
  *escaped = '\0';
  if (strlen(name) > CN_FILE_NAME) {
    return false;
  }
  while (*name) {
    const char *found = strchr(special, *name);
    const int length = cn_utf8_length(name);
    if (found) {
      escaped = stpcpy(escaped, entities[found - special]);
    } else if (length == 0 || (unsigned char)*name < ' ') {
      return false;
    } else {
      memcpy(escaped, name, (size_t)length);
      escaped += length;
      *escaped = '\0';
    }
    name += length;
  }
  return true;
}
