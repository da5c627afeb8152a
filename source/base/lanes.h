#pragma once

#include <deal.II/base/tensor.h>

#include <cmath>
#include <complex>
#include <cstring>

namespace msxfem
{
  /// Four doubles that one instruction works on. deal.II's VectorizedArray is as wide as the
  /// library was built for, which is one lane in Debian. The compiler's own vectors follow this
  /// project's flags.
  struct Lanes
  {
    static constexpr int width = 4;
    using Vector = double __attribute__((vector_size(width * sizeof(double))));
    using Mask = decltype(Vector() < Vector());

    Lanes() = default;
    constexpr Lanes(const double value) : v{value, value, value, value} {}
    constexpr explicit Lanes(const Vector vector) : v(vector) {}

    static Lanes load(const double *from)
    {
      Vector vector;
      std::memcpy(&vector, from, sizeof vector);
      return Lanes(vector);
    }

    void store(double *to) const { std::memcpy(to, &v, sizeof v); }

    double operator[](const int lane) const { return v[lane]; }
    double sum() const { return (v[0] + v[1]) + (v[2] + v[3]); }

    Lanes operator-() const { return Lanes(-v); }
    Lanes &operator+=(const Lanes &other) { return *this = *this + other; }
    Lanes &operator-=(const Lanes &other) { return *this = *this - other; }
    Lanes &operator*=(const Lanes &other) { return *this = *this * other; }
    Lanes &operator/=(const Lanes &other) { return *this = *this / other; }
    friend Lanes operator+(const Lanes &a, const Lanes &b) { return Lanes(a.v + b.v); }
    friend Lanes operator-(const Lanes &a, const Lanes &b) { return Lanes(a.v - b.v); }
    friend Lanes operator*(const Lanes &a, const Lanes &b) { return Lanes(a.v * b.v); }
    friend Lanes operator/(const Lanes &a, const Lanes &b) { return Lanes(a.v / b.v); }
    friend Mask operator<(const Lanes &a, const Lanes &b) { return a.v < b.v; }
    friend Mask operator>(const Lanes &a, const Lanes &b) { return a.v > b.v; }

    Vector v;
  };

  /// The sums of four vectors' lanes.
  inline Lanes sums(const Lanes a, const Lanes b, const Lanes c, const Lanes d)
  {
    using Vector = Lanes::Vector;
    const Vector ab = Vector{a[0], b[0], a[2], b[2]} + Vector{a[1], b[1], a[3], b[3]};
    const Vector cd = Vector{c[0], d[0], c[2], d[2]} + Vector{c[1], d[1], c[3], d[3]};
    return Lanes(Vector{ab[0], ab[1], cd[0], cd[1]} + Vector{ab[2], ab[3], cd[2], cd[3]});
  }

  /// For code that is written once for a `Number` of double or Lanes.
  namespace lanes
  {
    inline double choose(const bool condition, const double a, const double b)
    {
      return condition ? a : b;
    }

    inline Lanes choose(const Lanes::Mask condition, const Lanes &a, const Lanes &b)
    {
      return Lanes(condition ? a.v : b.v);
    }

    /// Makes a number from `value(lane)`.
    template <typename Number = Lanes, typename Value>
    Number each(const Value &value)
    {
      if constexpr (std::is_same_v<Number, Lanes>)
        return Lanes(Lanes::Vector{value(0), value(1), value(2), value(3)});
      else
        return value(0);
    }

    inline double at(const double number, int)
    {
      return number;
    }
    inline double at(const Lanes &number, const int lane)
    {
      return number[lane];
    }

    template <typename Number>
    Number sqrt(const Number &x)
    {
      return each<Number>([&](const int lane) { return std::sqrt(at(x, lane)); });
    }

    template <typename Number>
    Number max(const Number &a, const Number &b)
    {
      return choose(a > b, a, b);
    }

    template <typename Number>
    Number abs(const Number &x)
    {
      return max<Number>(x, -x);
    }

    template <int rank, int dim, typename Number>
    dealii::Tensor<rank, dim> at(const dealii::Tensor<rank, dim, Number> &tensor, const int lane)
    {
      dealii::Tensor<rank, dim> result;
      for (int i = 0; i < dim; ++i)
        result[i] = at(tensor[i], lane);
      return result;
    }

    inline void set(double &number, int, const double value)
    {
      number = value;
    }
    inline void set(Lanes &number, const int lane, const double value)
    {
      number.v[lane] = value;
    }

    template <int rank, int dim, typename Number>
    void set(dealii::Tensor<rank, dim, Number> &tensor, const int lane,
             const dealii::Tensor<rank, dim> &value)
    {
      for (int i = 0; i < dim; ++i)
        set(tensor[i], lane, value[i]);
    }

    inline double sum(const Lanes &number)
    {
      return number.sum();
    }

    template <int rank, int dim>
    dealii::Tensor<rank, dim> sum(const dealii::Tensor<rank, dim, Lanes> &tensor)
    {
      dealii::Tensor<rank, dim> result;
      for (int i = 0; i < dim; ++i)
        result[i] = sum(tensor[i]);
      return result;
    }

    template <typename Number>
    constexpr int width = sizeof(Number) / sizeof(double);
  } // namespace lanes

  template <int rank, int dim>
  using LaneTensor = dealii::Tensor<rank, dim, Lanes>;
} // namespace msxfem

template <>
struct dealii::EnableIfScalar<msxfem::Lanes>
{
  using type = msxfem::Lanes;
};
