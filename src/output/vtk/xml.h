/* File names inside XML attributes. */
#ifndef CN_OUTPUT_VTK_XML_H
#define CN_OUTPUT_VTK_XML_H

#include <stdbool.h>

/* The longest file name, and the same with every byte escaped. */
enum { CN_FILE_NAME = 255, CN_XML_NAME = 6 * CN_FILE_NAME + 1 };

/* False if the name is too long, or is not text that XML can hold. */
bool cn_xml_escape(const char *name, char escaped[CN_XML_NAME]);

#endif
