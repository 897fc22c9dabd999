// The filter of Fletcher and Leyffer (2002): pairs of violation h and objective f, each of which
// forbids the points that are not clearly better in one of the two.
#pragma once

#include <vector>

namespace talweg {

class Filter {
 public:
  struct Entry {
    double violation;
    double objective;
  };
  // The margin in f is a share of the entry's violation (straight), or of the trial point's
  // (slanting: Chin and Fletcher, 2003).
  enum class Envelope { straight, slanting };

  Filter(Envelope envelope, double violation_margin, double objective_margin)
      : envelope_(envelope),
        violation_margin_(violation_margin),
        objective_margin_(objective_margin) {}

  bool forbids(const Entry& entry, const Entry& trial) const {
    const double h = envelope_ == Envelope::straight ? entry.violation : trial.violation;
    return !(trial.violation < (1 - violation_margin_) * entry.violation) &&
           !(trial.objective < entry.objective - objective_margin_ * h);
  }
  bool accepts(const Entry& trial) const {
    for (const Entry& entry : entries_) {
      if (forbids(entry, trial)) return false;
    }
    return true;
  }
  void add(const Entry& added) {
    std::erase_if(entries_, [&](const Entry& entry) {
      return entry.violation >= added.violation && entry.objective >= added.objective;
    });
    if (entries_.capacity() == 0) entries_.reserve(kUsualSize);
    entries_.push_back(added);
  }
  void clear() { entries_.clear(); }

 private:
  static constexpr int kUsualSize = 32;

  Envelope envelope_;
  double violation_margin_;
  double objective_margin_;
  std::vector<Entry> entries_;
};

}  // namespace talweg
