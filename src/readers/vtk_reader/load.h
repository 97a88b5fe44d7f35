/* A file through VTK's readers. Whatever VTK complains of is thrown as a std::runtime_error. */
#ifndef CN_READERS_VTK_READER_LOAD_H
#define CN_READERS_VTK_READER_LOAD_H

#include <vtkPointSet.h>
#include <vtkSmartPointer.h>

#include "readers/vtk_reader/checks.h"

/* `type` and `path` are as in reply.h. `faults` gets the arrays that VTK has misread. */
vtkSmartPointer<vtkPointSet> load(const std::string &type, const char *path,
                                  std::vector<ArrayFault> &faults);

#endif
