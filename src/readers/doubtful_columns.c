#include "readers/doubtful_columns.h"

/* The name of an unused column that may be meant for a role which has none; else NULL. */
static const char *find_idle(const Scan *scan, const Field *names, Role role,
                             char text[CN_QUOTE_TEXT]) {
  const Layout *layout = &scan->layout;
  const ReaderSettings *settings = scan->settings;
  const ColumnChoice *choice = scan->of_pairs ? &settings->contact_columns : &settings->columns;
  for (int i = 0; layout->column[role] < 0 && !choice->name[role][0] && i < layout->count; i++) {
    if (layout->role[i] == ROLE_NONE && cn_name_suggests(names[i], role)) {
      return cn_field_quote(names[i], text);
    }
  }
  return NULL;
}

/* LIGGGHTS has the columns shapex and quat1; in LAMMPS both come from a compute. */
static bool is_superquadric(const Scan *scan, const Match *match, const Field *names) {
  const int quaternion = match->column[ROLE_QUAT_W];
  return cn_field_is(names[match->column[ROLE_SHAPE_X]], "shapex") &&
         (quaternion >= 0 ? cn_field_is(names[quaternion], "quat1")
                          : scan->format->names_attributes);
}

static CondnetStatus check_shapes(Scan *scan, const Match *match, const Field *names) {
  Layout *layout = &scan->layout;
  const ColumnChoice *choice = &scan->settings->columns;
  char text[CN_QUOTE_TEXT];
  if (match->idle_length >= 0) {
    cn_field_quote(names[match->idle_length], text);
    return cn_scan_fail(
        scan,
        "no axis or quaternion goes with the column '%s'. For fibres give --columns "
        "length=%s,axisx=NAME,axisy=NAME,axisz=NAME; --columns length=- leaves it out",
        text, text);
  }
  layout->may_have_halves = match->column[ROLE_SHAPE_X] >= 0 && !choice->name[ROLE_SHAPE_X][0];
  if (layout->may_have_halves && is_superquadric(scan, match, names)) {
    return cn_scan_fail(
        scan,
        "shapex, shapey and shapez are semi-axes in LIGGGHTS, and diameters in LAMMPS. For "
        "semi-axes give --columns semix=shapex,semiy=shapey,semiz=shapez, and for diameters "
        "--columns shapex=shapex. Superquadrics that are no ellipsoids need --contacts");
  }
  layout->lacks_turn = (layout->extras & EXTRA_SEMI_AXES) && !(layout->extras & EXTRA_QUATERNION) &&
                       !choice->name[ROLE_QUAT_W][0] && !choice->name[ROLE_ANGLE][0];
  if (match->assumes_scalar_last) {
    return cn_scan_fail(
        scan,
        "the quaternion may be in the order w i j k, or i j k w with '%s' as w. Say "
        "which with --columns quatw=NAME,quati=NAME,quatj=NAME,quatk=NAME",
        cn_field_quote(names[match->column[ROLE_QUAT_W]], text));
  }
  return CONDNET_OK;
}

/* Such a name is scikit-image's "centroid-0" as another program has respelled it, or else x. */
static bool may_be_slice(Field name) {
  return cn_field_is(name, "centroid_0") || cn_field_is(name, "centroid.0") ||
         cn_field_is(name, "centroid 0") || cn_field_is(name, "centroid0");
}

CondnetStatus cn_doubtful_columns_check(Scan *scan, const Match *match, const Field *names) {
  char text[CN_QUOTE_TEXT];
  if (scan->of_pairs) {
    return find_idle(scan, names, ROLE_CONDUCTANCE, text)
               ? cn_scan_fail(
                     scan,
                     "the column '%s' may hold the conductances. If so, give "
                     "--contact-columns conductance=%s; with conductance=- the law gives them",
                     text, text)
               : CONDNET_OK;
  }
  if (scan->settings->dim != 2 && find_idle(scan, names, ROLE_Z, text)) {
    return cn_scan_fail(scan,
                        "the column '%s' may be the third coordinate. If so, give --columns z=%s; "
                        "for discs in a plane, --dim 2",
                        text, text);
  }
  if (match->merit[ROLE_X] != CN_MERIT_OF_CHOICE && may_be_slice(names[match->column[ROLE_X]])) {
    return cn_scan_fail(scan,
                        "'%s' may be x, or the first axis of an image, which is z (y in 2D). Say "
                        "which is which with --columns x=NAME,y=NAME,z=NAME",
                        cn_field_quote(names[match->column[ROLE_X]], text));
  }
  return check_shapes(scan, match, names);
}
