#include "readers/formats/vtk_shell.h"

#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkDataSetReader.h>
#include <vtkFieldData.h>
#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkPoints.h>
#include <vtkSmartPointer.h>
#include <vtkStringOutputWindow.h>
#include <vtkVariant.h>
#include <vtkXMLPPolyDataReader.h>
#include <vtkXMLPUnstructuredGridReader.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridReader.h>

#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "output/vtk_guard.h"

struct VtkPoints {
  struct Column {
    std::string name;
    vtkDataArray *array;
    int component;
  };
  vtkSmartPointer<vtkPointSet> data;
  std::vector<Column> columns;
};

namespace {

/* VTK has one message window for the process. It is replaced while a file is read, and put back.
 * Use this within cn_vtk_guarded, which takes turns among threads. */
class Complaints {
 public:
  Complaints() {
    vtkObject::GlobalWarningDisplayOn();
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(window);
  }
  Complaints(const Complaints &) = delete;
  Complaints &operator=(const Complaints &) = delete;
  ~Complaints() {
    vtkOutputWindow::SetInstance(usual_window);
    vtkLogger::SetStderrVerbosity(usual_verbosity);
  }

  /* A message is "ERROR: In SOURCE, line N", and then "CLASS (ADDRESS): CAUSE". */
  void raise_first() const {
    std::string text = window->GetOutput();
    if (text.empty()) {
      return;
    }
    text.erase(0, text.find('\n') + 1);
    text = text.substr(0, text.find('\n'));
    const size_t colon = text.rfind("vtk", 0) == 0 ? text.find("): ") : std::string::npos;
    throw std::runtime_error(colon == std::string::npos ? text : text.substr(colon + 3));
  }

 private:
  vtkSmartPointer<vtkOutputWindow> usual_window = vtkOutputWindow::GetInstance();
  vtkLogger::Verbosity usual_verbosity = vtkLogger::GetCurrentVerbosityCutoff();
  vtkNew<vtkStringOutputWindow> window;
};

vtkSmartPointer<vtkDataObject> read_legacy(const char *path, const char *bytes, size_t size) {
  vtkNew<vtkDataSetReader> reader;
  if (path) {
    reader->SetFileName(path);
  } else {
    reader->ReadFromInputStringOn();
    reader->SetBinaryInputString(bytes, static_cast<int>(size));
  }
  reader->ReadAllScalarsOn();
  reader->ReadAllFieldsOn();
  reader->Update();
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

vtkSmartPointer<vtkDataObject> read_xml(const char *type, const char *path, const char *bytes,
                                        size_t size) {
  const vtkSmartPointer<vtkXMLReader> reader = xml_reader(type);
  if (path) {
    reader->SetFileName(path);
  } else {
    reader->ReadFromInputStringOn();
    reader->SetInputString(std::string(bytes, size));
  }
  reader->Update();
  return reader->GetOutputDataObject(0);
}

void add_columns(VtkPoints &points, vtkFieldData *arrays, vtkFieldData *preferred) {
  for (int i = 0; i < arrays->GetNumberOfArrays(); i++) {
    vtkDataArray *array = arrays->GetArray(i);
    if (!array || !array->GetName() || (preferred && preferred->HasArray(array->GetName()))) {
      continue;
    }
    const std::string name = array->GetName();
    if (array->GetNumberOfTuples() != points.data->GetNumberOfPoints()) {
      throw std::runtime_error("the array " + name + " does not have a value for each point");
    }
    points.columns.push_back({array->GetNumberOfComponents() == 1 ? name : name + ":0", array, 0});
  }
}

/* Cell data belongs to the points where each cell is the one point of the same index. */
bool cells_are_points(vtkPointSet *data) {
  vtkNew<vtkIdList> ids;
  const vtkIdType count = data->GetNumberOfPoints();
  if (data->GetCellData()->GetNumberOfArrays() == 0 || data->GetNumberOfCells() != count) {
    return false;
  }
  for (vtkIdType i = 0; i < count; i++) {
    data->GetCellPoints(i, ids);
    if (ids->GetNumberOfIds() != 1 || ids->GetId(0) != i) {
      return false;
    }
  }
  return true;
}

void tabulate(VtkPoints &points) {
  vtkPointSet *data = points.data;
  if (!data) {
    throw std::runtime_error("it holds no list of points");
  }
  vtkDataArray *positions = data->GetPoints() ? data->GetPoints()->GetData() : nullptr;
  points.columns = {{"x", positions, 0}, {"y", positions, 1}, {"z", positions, 2}};
  add_columns(points, data->GetPointData(), nullptr);
  if (cells_are_points(data)) {
    add_columns(points, data->GetCellData(), data->GetPointData());
  }
}

struct Request {
  const char *type, *path, *bytes;
  size_t size;
  CondnetError *error;
  std::unique_ptr<VtkPoints> points;
};

void serve(void *context) {
  Request &request = *static_cast<Request *>(context);
  const Complaints complaints;
  auto points = std::make_unique<VtkPoints>();
  try {
    points->data = vtkPointSet::SafeDownCast(
        *request.type ? read_xml(request.type, request.path, request.bytes, request.size)
                      : read_legacy(request.path, request.bytes, request.size));
    complaints.raise_first();
    tabulate(*points);
    request.points = std::move(points);
  } catch (const std::runtime_error &failure) {
    std::snprintf(request.error->message, sizeof request.error->message, "%s", failure.what());
  }
}

}  // namespace

CondnetStatus cn_vtk_points_read(VtkPoints **points, const char *type, const char *path,
                                 const char *bytes, size_t size, CondnetError *error) {
  Request request = {type, path, bytes, size, error, nullptr};
  if (!cn_vtk_guarded(serve, &request)) {
    std::snprintf(error->message, sizeof error->message, "out of memory for the counts it states");
    return CONDNET_ERROR_MEMORY;
  }
  *points = request.points.release();
  return *points ? CONDNET_OK : CONDNET_ERROR_DATA;
}

void cn_vtk_points_free(VtkPoints *points) { delete points; }

int64_t cn_vtk_points_rows(const VtkPoints *points) { return points->data->GetNumberOfPoints(); }

int cn_vtk_points_columns(const VtkPoints *points) {
  return static_cast<int>(points->columns.size());
}

const char *cn_vtk_points_name(const VtkPoints *points, int column) {
  return points->columns[column].name.c_str();
}

double cn_vtk_points_real(const VtkPoints *points, int column, int64_t row) {
  return points->columns[column].array->GetComponent(row, points->columns[column].component);
}

bool cn_vtk_points_whole(const VtkPoints *points, int column, int64_t row, int64_t *value) {
  const double real = cn_vtk_points_real(points, column, row);
  if (real != std::floor(real) || !(std::fabs(real) < 0x1p63)) {
    return false;
  }
  vtkDataArray *array = points->columns[column].array;
  *value = std::fabs(real) < 0x1p53 || array->GetNumberOfComponents() > 1
               ? static_cast<int64_t>(real)
               : array->GetVariantValue(row).ToTypeInt64();
  return true;
}

bool cn_vtk_points_field(const VtkPoints *points, const char *name, double *values, int count) {
  vtkDataArray *array = points->data->GetFieldData()->GetArray(name);
  if (!array || array->GetNumberOfValues() < count) {
    return false;
  }
  const int width = array->GetNumberOfComponents();
  for (int i = 0; i < count; i++) {
    values[i] = array->GetComponent(i / width, i % width);
  }
  return true;
}
