// P A P^T = L D L^T for a sparse symmetric matrix, by the multifrontal method (Duff and Reid,
// 1983).
//
// Each node of the assembly tree sums its entries of A and its children's Schur complements into a
// dense front, eliminates what it can, and leaves its own Schur complement on a stack. A variable
// that makes no stable pivot is delayed: it stays in the Schur complement, for the parent to try.
#pragma once

#include "linalg/symmetric/front.hpp"
#include "linalg/symmetric/memory_limit.hpp"
#include "linalg/symmetric/multifrontal/assembly_tree.hpp"
#include "linalg/symmetric/multifrontal/buffer.hpp"

namespace talweg {

class SparseLdl {
 public:
  explicit SparseLdl(const MemoryLimit& limit) : limit_(limit) {}

  // The analysis waits for the first matrix, whose values show which variables to pair. It is done
  // again only when delays have cost more than it does.
  void factor(const SparseMatrix& lower, ConstVector noise, const Pivoting& pivoting,
              Pivots& pivots);

  // As in DenseLdl.
  View<const int> order() const { return order_; }
  void solve_lower(Vector x) const;
  void solve_upper(Vector x) const;

  // Of the last factorization.
  Index factor_size() const { return factor_size_; }

 private:
  // The columns of L from one front, packed in factor_. Its rows below the pivots are in rows_.
  struct Supernode {
    int pivots;
    int below;
  };
  // A Schur complement, packed by columns on stack_. Its delayed variables come first.
  struct Contribution {
    Index rows;  // its start in rows_
    int size;
    int delayed;
  };

  void analyse(const SparseMatrix& lower, const Pivoting& pivoting);
  Front open_front(const AssemblyTree::Node& node, int first_pivot, const int* rows);
  void add_contribution(const Front& front);
  void stack_latest();
  void store(const Front& front, int eliminated, int first_place);
  void number_by_elimination(int eliminated);
  template <class T>
  T* reserve(Buffer<T>& buffer, Index size);

  MemoryLimit limit_;
  AssemblyTree tree_;
  bool analysed_ = false;
  double wasted_work_ = 0;
  double patience_ = 0;  // the wasted work that calls for a new analysis

  std::vector<int> order_;
  std::vector<Supernode> supernodes_;
  Buffer<double> factor_;
  Buffer<int> rows_;
  Index factor_size_ = 0, row_count_ = 0;

  std::vector<Contribution> contributions_;
  Buffer<double> stack_, scratch_;
  // Fronts take turns, so that the latest Schur complement can go to its parent without being
  // stacked.
  Buffer<double> fronts_[2];
  Matrix latest_;
  Index stack_size_ = 0;
  std::vector<double> noise_, front_noise_;
  std::vector<int> variables_;  // of the open front
  std::vector<int> places_;     // of each variable in the open front
  std::vector<int> targets_;    // of a contribution's rows in the open front
};

}  // namespace talweg
