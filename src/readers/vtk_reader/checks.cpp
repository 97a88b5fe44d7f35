#include "readers/vtk_reader/checks.h"

#include <strings.h>
#include <vtkXMLDataElement.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstring>
#include <iterator>
#include <sstream>
#include <stdexcept>

extern "C" {
#include "base/number.h"
}

namespace {

const char SPACE[] = " \t\r\n";
const size_t LONGEST_QUOTE = 60;
const size_t MOST_FAULTS = 256; /* each takes a pass through the file */

bool starts_as_number(const char *text) { return *text == '-' || (*text >= '0' && *text <= '9'); }

std::string attribute(vtkXMLDataElement *element, const char *name) {
  const char *value = element->GetAttribute(name);
  return value ? value : "";
}

double number(vtkXMLDataElement *element, const char *name, double otherwise) {
  const std::string text = attribute(element, name);
  double value = 0;
  return cn_scan_double(text.c_str() + std::strspn(text.c_str(), SPACE), &value) ? value
                                                                                 : otherwise;
}

/* Of the element's start tag, or else of the end of that. */
int64_t line_of(vtkXMLDataElement *element, bool at_content, std::istream &file) {
  file.clear();
  file.seekg(0);
  int64_t line = 1;
  char letter = 0;
  for (int64_t at = 0;
       file.get(letter) && (at < element->GetXMLByteIndex() || (at_content && letter != '>'));
       at++) {
    line += letter == '\n';
  }
  return line;
}

/* VTK keeps no text of an array, only where its element starts. */
std::string content_of(vtkXMLDataElement *array, std::istream &file) {
  file.clear();
  file.seekg(array->GetXMLByteIndex());
  std::string text;
  std::getline(file, text, '>');
  std::getline(file, text, '<');
  return text;
}

std::string at_line(int64_t line, const std::string &cause) {
  return "line " + std::to_string(line) + ": " + cause;
}

std::runtime_error false_count(int64_t line, const std::string &quote) {
  return std::runtime_error(at_line(
      line, "'" + quote.substr(0, LONGEST_QUOTE) + "' states a count that the file does not hold"));
}

/* The values that "POINTS 9 float", "CELLS 9 18" or "radius 1 9 float" announces; else 0. */
double announced_values(const std::string &line) {
  const auto is_text = [](char letter) {
    return (letter >= ' ' && letter <= '~') || letter == '\r';
  };
  if (!std::isalpha(static_cast<unsigned char>(line[0])) ||
      !std::all_of(line.begin(), line.end(), is_text)) {
    return 0;
  }
  std::istringstream stream(line);
  const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
  if (words.size() > 4 || strcasecmp(words[0].c_str(), "DATA") == 0) { /* DATA has a range */
    return 0;
  }
  double largest = 0;
  double product = 1;
  for (const std::string &word : words) {
    double count = 0;
    if (starts_as_number(word.c_str()) && cn_scan_double(word.c_str(), &count)) {
      largest = count < 0 ? INFINITY : std::fmax(largest, count);
      product *= count;
    }
  }
  return words.size() == 4 ? std::fmax(largest, product) : largest;
}

/* Counts the values up to the first word that is none, and returns that word or null. */
const char *count_values(const char *at, bool are_whole, int64_t &count) {
  for (count = 0; *(at += std::strspn(at, SPACE)); count++) {
    const char *digits = at + (*at == '-' || *at == '+');
    double value = 0;
    const char *end =
        are_whole ? digits + std::strspn(digits, "0123456789") : cn_scan_double(at, &value);
    if (end != at + std::strcspn(at, SPACE)) {
      return at;
    }
    at = end;
  }
  return nullptr;
}

std::string describe_word(const char *word, bool is_whole) {
  return "'" + std::string(word, std::min(std::strcspn(word, SPACE), LONGEST_QUOTE)) + "' is no " +
         (is_whole ? "whole number, as the type of its array says"
                   : "number to VTK, which takes decimal points, E for exponents, and blanks "
                     "between values");
}

/* How many tuples VTK takes of an array; infinite if its Piece does not say. */
double tuples_taken(vtkXMLDataElement *piece, const std::string &section, const std::string &name) {
  const double lines = number(piece, "NumberOfLines", 0) + number(piece, "NumberOfCells", 0);
  if (section == "Points" || section == "PointData") {
    return number(piece, "NumberOfPoints", INFINITY);
  }
  if (section == "CellData") {
    return lines + number(piece, "NumberOfVerts", 0) + number(piece, "NumberOfStrips", 0) +
           number(piece, "NumberOfPolys", 0);
  }
  return (section == "Lines" || section == "Cells") && name == "offsets" ? lines : INFINITY;
}

void check_array(vtkXMLDataElement *array, std::istream &file, std::vector<ArrayFault> &faults) {
  const std::string type = attribute(array, "type");
  const bool are_whole = type.find("Int") != std::string::npos;
  vtkXMLDataElement *parent = array->GetParent();
  if (!parent || !parent->GetParent() || !(are_whole || type.rfind("Float", 0) == 0)) {
    return;
  }
  const std::string section = parent->GetName();
  const std::string name = attribute(array, "Name");
  const double taken = tuples_taken(parent->GetParent(), section, name) *
                       std::fmax(number(array, "NumberOfComponents", 1), 1);
  const std::string text = content_of(array, file);
  const char *values = text.c_str();
  int64_t count = 0;
  const char *word = count_values(values, are_whole, count);
  if (!word && static_cast<double>(count) <= taken) {
    return;
  }
  if (faults.size() == MOST_FAULTS) {
    throw std::runtime_error(faults[0].message);
  }
  const int64_t line = line_of(array, word, file) + (word ? std::count(values, word, '\n') : 0);
  const std::string cause =
      word ? describe_word(word, are_whole)
           : "the array " + (name.empty() ? "of points" : name.substr(0, LONGEST_QUOTE)) + " has " +
                 std::to_string(count) + " values, but the counts in its Piece call for " +
                 std::to_string(std::llround(taken));
  faults.push_back({section, name, !word, line, at_line(line, cause)});
}

/* The element and all within it, in the order of the file. */
std::vector<vtkXMLDataElement *> elements_from(vtkXMLDataElement *root) {
  std::vector<vtkXMLDataElement *> elements;
  std::vector<vtkXMLDataElement *> waiting(root ? 1 : 0, root);
  while (!waiting.empty()) {
    elements.push_back(waiting.back());
    waiting.pop_back();
    for (int i = elements.back()->GetNumberOfNestedElements(); i > 0; i--) {
      waiting.push_back(elements.back()->GetNestedElement(i - 1));
    }
  }
  return elements;
}

}  // namespace

void check_counts(vtkXMLDataElement *root, double most, std::istream &file) {
  for (vtkXMLDataElement *element : elements_from(root)) {
    for (int i = 0; i < element->GetNumberOfAttributes(); i++) {
      const std::string name = element->GetAttributeName(i);
      const double count = name.rfind("NumberOf", 0) == 0 ? number(element, name.c_str(), 0) : 0;
      if (!(count >= 0 && count <= most)) {
        const std::string quote = name + "=\"" + element->GetAttributeValue(i) + "\"";
        throw false_count(line_of(element, false, file), quote);
      }
    }
  }
}

std::vector<ArrayFault> find_array_faults(vtkXMLDataElement *root, std::istream &file) {
  std::vector<ArrayFault> faults;
  for (vtkXMLDataElement *element : elements_from(root)) {
    if (attribute(element, "format") == "ascii") {
      check_array(element, file, faults);
    }
  }
  return faults;
}

/* Line 2 is a title. */
void check_legacy_counts(double most, std::istream &file) {
  std::string text;
  for (int64_t line = 1; std::getline(file, text); line++) {
    if (line > 2 && announced_values(text) > most) {
      throw false_count(line, text.substr(0, text.find('\r')));
    }
  }
}

/* A row of values starts with a number. */
void check_legacy_values(std::istream &file) {
  file.clear();
  file.seekg(0);
  std::string text;
  for (int64_t line = 1; std::getline(file, text); line++) {
    const char *row = line > 2 ? text.c_str() + std::strspn(text.c_str(), SPACE) : "";
    if (strncasecmp(row, "BINARY", std::strlen("BINARY")) == 0) {
      return;
    }
    int64_t count = 0;
    const char *word = starts_as_number(row) ? count_values(row, false, count) : nullptr;
    if (word) {
      throw std::runtime_error(at_line(line, describe_word(word, false)));
    }
  }
}
