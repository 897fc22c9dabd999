#include "kit/jet.hpp"

#include <algorithm>
#include <cmath>

namespace talweg::testing {
namespace {

// The chain rule for g(a, b), from g's partial derivatives; g is linear in b.
Jet chain(const Jet& a, const Jet& b, double g, double ga, double gb, double gaa, double gab) {
  Jet out(g);
  const int n = static_cast<int>(std::max(a.gradient.size(), b.gradient.size()));
  out.gradient.resize(n);
  for (int i = 0; i < n; ++i) out.gradient[i] = ga * a.first(i) + gb * b.first(i);
  out.hessian.resize(std::max(a.hessian.size(), b.hessian.size()));
  for (int k = 0; k < static_cast<int>(out.hessian.size()); ++k) {
    const int i = k / n, j = k % n;
    out.hessian[k] = ga * a.second(k) + gb * b.second(k) + gaa * a.first(i) * a.first(j) +
                     gab * (a.first(i) * b.first(j) + b.first(i) * a.first(j));
  }
  return out;
}

Jet chain(const Jet& a, double g, double first, double second) {
  return chain(a, Jet(), g, first, 0, second, 0);
}

}  // namespace

Jet Jet::variable(double value, int i, int n, int order) {
  Jet jet(value);
  if (order >= 1) {
    jet.gradient.resize(n);
    jet.gradient[i] = 1;
  }
  if (order >= 2) jet.hessian.resize(static_cast<std::size_t>(n) * n);
  return jet;
}

Jet operator+(const Jet& a, const Jet& b) { return chain(a, b, a.value + b.value, 1, 1, 0, 0); }
Jet operator-(const Jet& a, const Jet& b) { return chain(a, b, a.value - b.value, 1, -1, 0, 0); }
Jet operator*(const Jet& a, const Jet& b) {
  return chain(a, b, a.value * b.value, b.value, a.value, 0, 1);
}
Jet operator/(const Jet& a, const Jet& b) {
  const double r = 1 / b.value;
  return chain(b, a, a.value / b.value, -a.value * r * r, r, 2 * a.value * r * r * r, -r * r);
}
Jet operator-(const Jet& a) { return Jet(0) - a; }
Jet& operator+=(Jet& a, const Jet& b) { return a = a + b; }
Jet sq(const Jet& a) { return a * a; }
Jet pow(const Jet& a, double p) {
  const double v = a.value;
  return chain(a, std::pow(v, p), p * std::pow(v, p - 1), p * (p - 1) * std::pow(v, p - 2));
}
Jet sqrt(const Jet& a) { return pow(a, 0.5); }
Jet exp(const Jet& a) {
  const double e = std::exp(a.value);
  return chain(a, e, e, e);
}
Jet log(const Jet& a) { return chain(a, std::log(a.value), 1 / a.value, -1 / (a.value * a.value)); }
Jet sin(const Jet& a) { return chain(a, std::sin(a.value), std::cos(a.value), -std::sin(a.value)); }
Jet cos(const Jet& a) {
  return chain(a, std::cos(a.value), -std::sin(a.value), -std::cos(a.value));
}

}  // namespace talweg::testing
