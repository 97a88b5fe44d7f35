#include "pair_style.h"

#include <pair.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <sstream>

#include "references.h"

using namespace LAMMPS_NS;

namespace condnet {

namespace {

using Words = std::vector<std::string>;

constexpr double DEFAULT_DIAMETER = 1;  // of atom_style sphere
constexpr double SOFT_SLACK = 1.25;     // a factor by which a soft core leaves its size open
constexpr double HARD_SLACK = 1.01;

// The pair style, or those of a hybrid, whose name matches.
std::vector<Pair *> pairs_named(Force *force, const char *pattern) {
  std::vector<Pair *> pairs;
  for (int n = 1; force->pair; n++) {
    Pair *pair = force->pair_match(pattern, 0, n);
    if (!pair || std::count(pairs.begin(), pairs.end(), pair)) {
      break;
    }
    pairs.push_back(pair);
  }
  return pairs;
}

// What pair_coeff says of one type.
struct Size {
  Pair *pair = nullptr;
  double diameter = 0;
  bool is_hard = false;  // a particle's diameter, and not the range of a soft core
};

double coefficient(Pair *pair, const char *name, int type) {
  int rank = 0;
  void *table = pair->extract(name, rank);
  return table && rank == 2 ? static_cast<double **>(table)[type][type] : 0;
}

// pair colloid shows its coefficients only as lines of a data file: type, A, sigma, d1, d2.
void read_colloids(Pair *pair, std::vector<Size> *sizes) {
  char *text = nullptr;
  size_t length = 0;
  FILE *file = open_memstream(&text, &length);
  if (!file) {
    throw std::bad_alloc();
  }
  pair->write_data(file);
  std::fclose(file);
  std::istringstream lines(std::string(text, length));
  std::free(text);
  std::string line;
  for (size_t type = 1; type < sizes->size() && std::getline(lines, line); type++) {
    double number = 0, hamaker = 0, sigma = 0, diameter = 0;
    if (pair->setflag[type][type] &&
        std::istringstream(line) >> number >> hamaker >> sigma >> diameter) {
      (*sizes)[type] = {pair, diameter > 0 ? diameter : sigma, diameter > 0};
    }
  }
}

std::vector<Size> sizes_by_type(LAMMPS *lmp) {
  std::vector<Size> sizes(lmp->atom->ntypes + 1);
  const bool radii_act = !pairs_named(lmp->force, "^gran").empty();
  for (const char *family : {"^lj", "^mie", "^nm/", "^morse", "^cosine", "^wf/", "^lennard"}) {
    for (Pair *pair : pairs_named(lmp->force, family)) {
      for (int type = 1; type <= lmp->atom->ntypes && !radii_act; type++) {
        if (pair->setflag[type][type]) {
          const double core = coefficient(pair, "sigma", type) + coefficient(pair, "r0", type);
          sizes[type] = {pair, core > 0 ? core + coefficient(pair, "delta", type) : 0};
        }
      }
    }
  }
  for (Pair *pair : pairs_named(lmp->force, "^colloid")) {
    read_colloids(pair, &sizes);
  }
  return sizes;
}

// A diameter that the input has set is taken to be meant, unless it is far from a hard one.
bool contradicts(const Size &size, double diameter) {
  const bool is_default = diameter == DEFAULT_DIAMETER;
  const double slack = size.is_hard && is_default ? HARD_SLACK : SOFT_SLACK;
  return size.diameter > 0 && (size.is_hard || is_default) &&
         (size.diameter > slack * diameter || diameter > slack * size.diameter);
}

// The library has checked the words, so each range is N or [N]*[M].
std::vector<bool> types_with_a_radius(int type_count, const Words &words) {
  std::vector<bool> named(type_count + 1);
  for (size_t k = 0; k + 1 < words.size(); k++) {
    if (words[k] != "type_radius") {
      continue;
    }
    char *star = nullptr;
    const long first = std::strtol(words[k + 1].c_str(), &star, 10);
    const long last = !*star ? first : star[1] ? std::strtol(star + 1, nullptr, 10) : type_count;
    for (int type = 1; type <= type_count; type++) {
      named[type] = named[type] || (type >= first && type <= last);
    }
  }
  return named;
}

std::string advice(Force *force, int type, const Size &size, double diameter) {
  std::ostringstream text;
  text << "pair " << force->pair_match_ptr(size.pair) << " gives type " << type << " the diameter "
       << size.diameter << ", but its atoms carry the diameter " << diameter
       << ". Add `type_radius " << type << " " << size.diameter / 2
       << "` for the first, or `type_radius " << type << " " << diameter / 2 << "` for the second";
  return text.str();
}

}  // namespace

bool is_granular(LAMMPS *lmp) {
  Force *force = lmp->force;  // the second pattern spares "gran", "hybrid" and "zero"
  return !pairs_named(force, "^gran").empty() && pairs_named(force, "^[^ghz]").empty() &&
         pairs_named(force, "^ga").empty();
}

void check_sizes(LAMMPS *lmp, int groupbit, const Words &words) {
  const Atom *atom = lmp->atom;
  if (!atom->radius_flag) {
    return;
  }
  const std::vector<Size> sizes = sizes_by_type(lmp);
  const std::vector<bool> named = types_with_a_radius(atom->ntypes, words);
  const bool lines_need_width = !pairs_named(lmp->force, "^line/lj").empty() &&
                                !std::count(words.begin(), words.end(), "gap");
  // For each type, a diameter that is in doubt; under type 0, the type of a line.
  std::vector<double> own(sizes.size(), -1), doubted(sizes.size());
  for (int i = 0; i < atom->nlocal; i++) {
    const int type = atom->type[i];
    if (!(atom->mask[i] & groupbit) || named[type] ||
        (atom->ellipsoid_flag && atom->ellipsoid[i] >= 0)) {
      continue;
    }
    if (atom->line_flag && atom->line[i] >= 0) {
      own[0] = lines_need_width ? type : -1;
    } else if (contradicts(sizes[type], 2 * atom->radius[i])) {
      own[type] = 2 * atom->radius[i];
    }
  }
  MPI_Allreduce(own.data(), doubted.data(), atom->ntypes + 1, MPI_DOUBLE, MPI_MAX, lmp->world);
  if (doubted[0] > 0) {
    const std::string type = std::to_string(std::lround(doubted[0]));
    throw InputError("pair line/lj keeps the thickness of the lines of type " + type +
                     " in pair_coeff: add `type_radius " + type + " R`, with half of it or 0");
  }
  for (int type = 1; type <= atom->ntypes; type++) {
    if (doubted[type] >= 0) {
      throw InputError(advice(lmp->force, type, sizes[type], doubted[type]));
    }
  }
}

}  // namespace condnet
