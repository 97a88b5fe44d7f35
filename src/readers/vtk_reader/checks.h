/* What VTK passes over in silence, or refuses without a place. Of an ASCII array in XML it takes as
 * many values as it needs, and as much of the last as is a number. The checks of XML look at the
 * elements that VTK has parsed; `file` is what it parsed. */
#ifndef CN_READERS_VTK_READER_CHECKS_H
#define CN_READERS_VTK_READER_CHECKS_H

#include <cstdint>
#include <istream>
#include <string>
#include <vector>

class vtkXMLDataElement;

struct ArrayFault {
  std::string section, name; /* such as "PointData" and "radius" */
  bool is_surplus;           /* it has too many values; else one is no number */
  int64_t line;
  std::string message;
};

/* Throws at the first attribute NumberOf... that is negative or above `most`. */
void check_counts(vtkXMLDataElement *root, double most, std::istream &file);
/* In the order of the file, one for each array at most. */
std::vector<ArrayFault> find_array_faults(vtkXMLDataElement *root, std::istream &file);
/* As check_counts, for a legacy file, of which VTK tells no counts. */
void check_legacy_counts(double most, std::istream &file);
/* Throws at the first value of a legacy ASCII file that is no number. */
void check_legacy_values(std::istream &file);

#endif
