#include "readers/vtk_reader/load.h"

#include <sys/stat.h>
#include <vtkDataSetReader.h>
#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkStringOutputWindow.h>
#include <vtkXMLDataParser.h>
#include <vtkXMLPPolyDataReader.h>
#include <vtkXMLPUnstructuredGridReader.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridReader.h>

#include <cmath>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <memory>
#include <sstream>
#include <stdexcept>

#include "readers/vtk_reader/memory_limit.h"

namespace {

/* A byte of a file is at most one value, unless it is compressed, and VTK may hold a value of 8
 * bytes several times. */
const double MOST_COMPRESSION = 1000;
const double MEMORY_PER_VALUE = 64;
const double LEAST_MEMORY = 256 << 20;

struct File {
  const char *path;  /* null if it came on standard input */
  std::string bytes; /* of that */
  double size;
  std::unique_ptr<std::istream> stream;
};

/* Some builds of VTK abort after they complain of an allocation, and others throw. */
class VtkErrors : public vtkStringOutputWindow {
 public:
  static VtkErrors *New() {
    auto *complaints = new VtkErrors;
    complaints->InitializeObjectBase();
    return complaints;
  }

  void DisplayText(const char *text) override {
    vtkStringOutputWindow::DisplayText(text);
    if (std::strstr(text, "Unable to allocate")) {
      throw std::bad_alloc();
    }
  }
};

/* A message is "ERROR: In SOURCE, line N", and then "CLASS (ADDRESS): CAUSE". */
void raise_first_complaint(std::string text) {
  if (text.empty()) {
    return;
  }
  text.erase(0, text.find('\n') + 1);
  text = text.substr(0, text.find('\n'));
  const size_t colon = text.rfind("vtk", 0) == 0 ? text.find("): ") : std::string::npos;
  throw std::runtime_error(colon == std::string::npos ? text : text.substr(colon + 3));
}

std::string standard_input() {
  std::string bytes;
  char block[65536];
  while (!std::feof(stdin) && !std::ferror(stdin)) {
    bytes.append(block, std::fread(block, 1, sizeof block, stdin));
  }
  return bytes;
}

File open_file(const char *path) {
  File file = {path, path ? "" : standard_input(), 0, nullptr};
  struct stat facts = {};
  if (path) {
    file.size = stat(path, &facts) == 0 ? static_cast<double>(facts.st_size) : 0;
    file.stream = std::make_unique<std::ifstream>(path, std::ios::binary);
  } else {
    file.size = static_cast<double>(file.bytes.size());
    file.stream = std::make_unique<std::istringstream>(file.bytes);
  }
  return file;
}

/* Runs one of VTK's steps with the memory that `values` can need. */
template <typename Step>
void run_limited(double values, Step step) {
  const double bytes = LEAST_MEMORY + MEMORY_PER_VALUE * values;
  try {
    const MemoryLimit limit(bytes);
    step();
  } catch (const std::bad_alloc &) {
    throw std::runtime_error(
        "it states a count that the file does not hold, or that memory cannot");
  }
}

vtkSmartPointer<vtkDataObject> read_legacy(const File &file, VtkErrors *complaints) {
  check_legacy_counts(file.size, *file.stream);
  vtkNew<vtkDataSetReader> reader;
  if (file.path) {
    reader->SetFileName(file.path);
  } else {
    reader->ReadFromInputStringOn();
    reader->SetBinaryInputString(file.bytes.data(), static_cast<int>(file.bytes.size()));
  }
  reader->ReadAllScalarsOn();
  reader->ReadAllFieldsOn();
  run_limited(file.size, [&] { reader->Update(); });
  if (!complaints->GetOutput().empty()) {
    check_legacy_values(*file.stream);
  }
  return reader->GetOutputDataObject(0);
}

vtkSmartPointer<vtkXMLReader> xml_reader(const std::string &type) {
  if (type == "PolyData") {
    return vtkSmartPointer<vtkXMLPolyDataReader>::New();
  }
  if (type == "UnstructuredGrid") {
    return vtkSmartPointer<vtkXMLUnstructuredGridReader>::New();
  }
  if (type == "PPolyData") {
    return vtkSmartPointer<vtkXMLPPolyDataReader>::New();
  }
  if (type == "PUnstructuredGrid") {
    return vtkSmartPointer<vtkXMLPUnstructuredGridReader>::New();
  }
  throw std::runtime_error("it is a " + type + "; give .vtp, .vtu, .pvtp or .pvtu files");
}

vtkXMLDataElement *root_of(vtkXMLReader *reader) {
  return reader->GetXMLParser() ? reader->GetXMLParser()->GetRootElement() : nullptr;
}

vtkSmartPointer<vtkDataObject> read_xml(const std::string &type, const File &file,
                                        VtkErrors *complaints, std::vector<ArrayFault> &faults) {
  const vtkSmartPointer<vtkXMLReader> reader = xml_reader(type);
  if (file.path) {
    reader->SetFileName(file.path);
  } else {
    reader->ReadFromInputStringOn();
    reader->SetInputString(file.bytes);
  }
  /* The size of an index says nothing of its pieces. */
  const double pieces = type == "PPolyData" || type == "PUnstructuredGrid" ? INFINITY : 0;
  run_limited(file.size + pieces, [&] { reader->UpdateInformation(); });
  vtkXMLDataElement *root = root_of(reader);
  const double values =
      file.size * (root && root->GetAttribute("compressor") ? MOST_COMPRESSION : 1);
  check_counts(root, values, *file.stream);
  run_limited(values + pieces, [&] { reader->Update(); });
  faults = find_array_faults(root_of(reader), *file.stream);
  for (const ArrayFault &fault : faults) {
    if (!fault.is_surplus && !complaints->GetOutput().empty()) {
      throw std::runtime_error(fault.message);
    }
  }
  return reader->GetOutputDataObject(0);
}

}  // namespace

vtkSmartPointer<vtkPointSet> load(const std::string &type, const char *path,
                                  std::vector<ArrayFault> &faults) {
  vtkNew<VtkErrors> complaints;
  vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
  vtkOutputWindow::SetInstance(complaints);
  const File file = open_file(path);
  vtkSmartPointer<vtkPointSet> data = vtkPointSet::SafeDownCast(
      type.empty() ? read_legacy(file, complaints) : read_xml(type, file, complaints, faults));
  raise_first_complaint(complaints->GetOutput());
  if (!data) {
    throw std::runtime_error("it holds no list of points");
  }
  return data;
}
