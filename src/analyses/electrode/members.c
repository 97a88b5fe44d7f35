#include "analyses/electrode/handle.h"

#define MEMBER(name, label, shown)                                                   \
  {                                                                                  \
#name, label, offsetof(CondnetElectrodeReport, name),                            \
        sizeof((CondnetElectrodeReport *)0)->name / sizeof(double[1]), SHOWN_##shown \
  }

/* The CSV file has its columns in this order. */
const ReportMember cn_report_members[] = {
    MEMBER(porosity, "porosity", ALWAYS),
    MEMBER(electrolyte_fraction, "electrolyte fraction", SOLID_STATE),
    MEMBER(active_fraction, "active fraction", ALWAYS),
    MEMBER(connected_share, "share of it that is connected", ALWAYS),
    MEMBER(free_surface, "free surface [m-1]", ALWAYS),
    MEMBER(shared_surface, "active area with electrolyte [m-1]", ALWAYS),
    MEMBER(sphere_radius, "radius of the active spheres [m]", ALWAYS),
    MEMBER(binder_fraction, "binder fraction, with its pores", BINDER),
    MEMBER(covered_share, "share of the active area under it", BINDER),
    MEMBER(transport_efficiency, "transport efficiency", ALWAYS),
    MEMBER(tortuosity, "tortuosity factor", ALWAYS),
    MEMBER(bruggeman, "Bruggeman exponent", ALWAYS),
    MEMBER(conductivity, "electronic conductivity [S/m]", ALWAYS),
    MEMBER(ionic_conductivity, "ionic conductivity [S/m]", SOLID_STATE),
    MEMBER(reacting_surface, "", FOR_CELL),
    MEMBER(particle_radius, "", FOR_CELL),
    MEMBER(thickness, "", FOR_CELL),
    MEMBER(material_surface, "Surface area per unit volume [m-1]", MATERIALS),
    MEMBER(material_radius, "Particle radius [m]", MATERIALS),
    {0}};
