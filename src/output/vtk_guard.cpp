#include "output/vtk_guard.h"

#include <vtkObject.h>

#include <mutex>

bool cn_vtk_guarded(void (*work)(void *context), void *context) {
  // VTK has one switch for the whole process, so it is borrowed under a lock and put back.
  static std::mutex turn;
  const std::lock_guard<std::mutex> lock(turn);
  const int was_displaying = vtkObject::GetGlobalWarningDisplay();
  vtkObject::SetGlobalWarningDisplay(0);
  bool finished = true;
  try {
    work(context);
  } catch (...) {
    finished = false;
  }
  vtkObject::SetGlobalWarningDisplay(was_displaying);
  return finished;
}
