#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "base/number.h"
#include "readers/reader.h"

static const double SAME_TIME = 1e-9;

typedef enum Key { BY_STEP, BY_TIME, BY_STRAIN, BY_NAME, BY_ORDER } Key;

/* How a list and a frame are compared. */
typedef struct Comparison {
  Key key;
  int order; /* positive if the list comes after the frame */
  char frame[CN_QUOTE_TEXT];
} Comparison;

/* One of two files may have its times to six digits. */
static bool is_rounding_of(double rounded, double exact) {
  const double unit = pow(10, floor(log10(fabs(exact))) - 5);
  return fabs(rounded - round(exact / unit) * unit) <= SAME_TIME * fabs(exact);
}

static int compare_times(double a, double b) {
  const bool is_same =
      fabs(a - b) <= SAME_TIME * fabs(b) || is_rounding_of(a, b) || is_rounding_of(b, a);
  return is_same ? 0 : a > b ? 1 : -1;
}

/* Names that run 0, 1, 2, ... or 1, 2, 3, ... may only count the files; any others give steps. */
static bool names_only_count(const Paths *paths) {
  int64_t first = 0;
  int64_t last = 0;
  return cn_paths_number(paths, 0, &first) && cn_paths_number(paths, paths->count - 1, &last) &&
         first <= 1 && last - first + 1 == paths->count / cn_paths_piece_count(paths, 0);
}

/* The step that a list's name must have for this frame; false if names cannot tell. */
static bool step_of_frame(const Trajectory *contacts, const Trajectory *particles, int64_t *step) {
  if (names_only_count(&contacts->paths)) {
    return false;
  }
  if (!names_only_count(&particles->paths) && cn_trajectory_name_number(particles, step)) {
    return true;
  }
  *step = particles->parser.head.step;
  return particles->parser.head.has_step;
}

static Comparison compare(const Trajectory *contacts, const Trajectory *particles) {
  const FrameHead *list = &contacts->parser.head;
  const FrameHead *frame = &particles->parser.head;
  Comparison result = {BY_ORDER, 0, ""};
  int64_t a = contacts->frames - 1;
  int64_t b = particles->frames - 1;
  int64_t list_number = 0;
  int64_t frame_number = 0;
  char time[CN_NUMBER_TEXT];
  if (list->has_step && frame->has_step) {
    result.key = BY_STEP;
    a = list->step;
    b = frame->step;
  } else if (isfinite(list->time) && isfinite(frame->time)) {
    snprintf(result.frame, sizeof result.frame, "time %s", cn_format_double(frame->time, time));
    result.key = BY_TIME;
    result.order = compare_times(list->time, frame->time);
    return result;
  } else if (isfinite(list->strain) && isfinite(frame->strain)) {
    snprintf(result.frame, sizeof result.frame, "strain %s", cn_format_double(frame->strain, time));
    result.key = BY_STRAIN;
    result.order = compare_times(list->strain, frame->strain);
    return result;
  } else if (list->has_step && !names_only_count(&particles->paths) &&
             cn_trajectory_name_number(particles, &frame_number)) {
    result.key = BY_NAME;
    a = list->step;
    b = frame_number;
  } else if (cn_trajectory_name_number(contacts, &list_number) &&
             step_of_frame(contacts, particles, &frame_number)) {
    result.key = BY_NAME;
    a = list_number;
    b = frame_number;
  }
  snprintf(result.frame, sizeof result.frame, "%s %" PRId64,
           result.key == BY_ORDER ? "frame" : "step", b);
  result.order = (a > b) - (a < b);
  return result;
}

/* A run that is continued writes a step again, but its first step stands in one file only. */
static CondnetStatus check_second(const Schedule *schedule, const Trajectory *contacts) {
  const FrameHead *list = &contacts->parser.head;
  const FrameHead *last = &schedule->last;
  if (schedule->matched == 0 ||
      !(list->has_step ? last->has_step && list->step == last->step : list->time == last->time)) {
    return CONDNET_OK;
  }
  if (schedule->matched == 1 && contacts->file != schedule->last_file &&
      contacts->parser.settings->pieces == PIECES_AUTO) {
    return cn_parser_fail(&contacts->parser,
                          "it has a second list for the same step or time. If the files are pieces "
                          "of one list, give --pieces contacts; --pieces none takes the first");
  }
  cn_parser_warn(&contacts->parser,
                 "it has a second list for the same step or time, which is not used");
  return CONDNET_OK;
}

static CondnetStatus leave_out(Schedule *schedule, const Trajectory *contacts,
                               const Comparison *comparison, bool has_ended) {
  const CondnetStatus status =
      comparison->key == BY_ORDER
          ? cn_parser_fail(&contacts->parser, "it ends before %s of the particles",
                           comparison->frame)
          : cn_fail(contacts->parser.error, CONDNET_ERROR_DATA,
                    "%.500s: it lists no contacts for %s", contacts->parser.settings->contacts,
                    comparison->frame);
  /* Lists that were written for every step so far, and then stop, have lost their end. */
  if (has_ended && comparison->key != BY_TIME && comparison->key != BY_STRAIN &&
      schedule->left_out == 0) {
    return status;
  }
  if (schedule->left_out++ == 0) {
    schedule->first_gap = *contacts->parser.error;
    cn_parser_warn(
        &contacts->parser,
        "it has no list for %s. Frames without a list are left out; without --contacts, all "
        "are searched",
        comparison->frame);
  }
  return CONDNET_OK;
}

CondnetStatus cn_schedule_seek(Schedule *schedule, Trajectory *contacts,
                               const Trajectory *particles, bool *found) {
  Comparison comparison;
  bool has_list = schedule->is_waiting;
  for (;; has_list = false) {
    CN_TRY(has_list ? CONDNET_OK : cn_trajectory_next(contacts, &has_list));
    comparison = compare(contacts, particles);
    if (!has_list || comparison.order >= 0) {
      break;
    }
    CN_TRY(check_second(schedule, contacts));
  }
  schedule->is_waiting = has_list && comparison.order > 0;
  schedule->is_by_order = comparison.key == BY_ORDER;
  *found = has_list && comparison.order == 0;
  if (!has_list && contacts->frames == 1 && !cn_head_is_dated(&contacts->parser.head)) {
    cn_parser_warn(&contacts->parser,
                   "it has one list and no steps, so every frame gets the same contacts");
    *found = true;
  } else if (!*found) {
    return leave_out(schedule, contacts, &comparison, !has_list);
  } else if (schedule->is_by_order &&
             (cn_head_is_dated(&contacts->parser.head) ||
              (contacts->paths.counter >= 0 && !names_only_count(&contacts->paths)))) {
    cn_parser_warn(&contacts->parser,
                   "it shares neither steps nor times with the particles, so the frames of the two "
                   "are matched in their order");
  }
  schedule->matched++;
  schedule->last = contacts->parser.head;
  schedule->last_file = contacts->file;
  return CONDNET_OK;
}

CondnetStatus cn_schedule_finish(Schedule *schedule, Trajectory *contacts, bool has_read_all) {
  const int64_t left_out = schedule->left_out;
  if (left_out > 0 && schedule->matched == 0) {
    *contacts->parser.error = schedule->first_gap;
    return CONDNET_ERROR_DATA;
  }
  if (left_out > 1) {
    cn_parser_warn(&contacts->parser,
                   "%" PRId64 " of %" PRId64 " frames had no list, and were left out", left_out,
                   left_out + schedule->matched);
  }
  bool has_list = schedule->is_waiting;
  if (has_read_all && !has_list && !cn_paths_have_stream(&contacts->paths)) {
    const CondnetStatus status = cn_trajectory_next(contacts, &has_list);
    CN_TRY(status == CONDNET_ERROR_MEMORY ? status
                                          : CONDNET_OK); /* a fault there harms no result */
    has_list &= status == CONDNET_OK;
  }
  if (has_list && schedule->is_by_order) {
    return cn_parser_fail(
        &contacts->parser,
        "there are more lists than frames, and nothing says which belong together. "
        "If the files are pieces of one list, give --pieces contacts; --frames "
        "0:LAST matches the first ones in their order");
  }
  return has_list ? check_second(schedule, contacts) : CONDNET_OK;
}
