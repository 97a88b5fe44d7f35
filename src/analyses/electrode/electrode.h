/* An electrode is two circuits of one scene, for the electrons and for the ions, and the volumes
 * and areas of its cells. All three come from one cut of the power diagram. */
#ifndef CN_ANALYSES_ELECTRODE_ELECTRODE_H
#define CN_ANALYSES_ELECTRODE_ELECTRODE_H

#include "analyses/conductivity/conductivity.h"
#include "analyses/electrode/composition.h"

typedef struct ElectrodeQuestion {
  int axis;
  bool is_solid_state;
  /* The scene's own options are those of the ions. */
  const CondnetOptions *of_electrons;
  const uint8_t *roles; /* of this part's share of the frame */
} ElectrodeQuestion;

/* The conductivities are along each axis, for a conducting phase of conductivity 1. */
typedef struct ElectrodeAnswer {
  double electrons[3], ions[3];
  Composition composition;
} ElectrodeAnswer;

/* Collective. Leaves the ions' circuit with `conductivity`, and its K in `result`. */
ElectrodeAnswer cn_electrode_analyse(Part *part, Conductivity *conductivity, const Scene *scene,
                                     const ElectrodeQuestion *question, CondnetResult *result);

#endif
