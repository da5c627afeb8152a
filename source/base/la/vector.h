#pragma once

#include <mpi.h>

#include <memory>
#include <vector>

class Epetra_BlockMap;
class Epetra_Import;
class Epetra_Map;
class Epetra_Vector;

/// Distributed linear algebra. The numerical code knows Trilinos through these types alone, so a
/// port to another back end rewrites this folder and the public overloads.
namespace msxfem::la
{
  /// The global numbers that each rank holds, in the order in which it holds them.
  class Map
  {
  public:
    Map() = default;
    explicit Map(const Epetra_BlockMap &map);

    /// Consecutive numbers from zero, rank by rank. Collective.
    static Map contiguous(int n_owned, MPI_Comm communicator);

    /// Collective.
    static Map listed(const std::vector<int> &numbers, MPI_Comm communicator);

    /// On this rank.
    int size() const;
    long long total_size() const;

    /// The least number on this rank.
    int first() const;
    int global(int local) const;

    /// Negative if this rank does not hold the number.
    int local(int global) const;

    /// That of one process, if every rank holds all of the map.
    MPI_Comm communicator() const;

    /// Collective.
    bool equals(const Map &other) const;

    /// Whether both hold the same numbers once, in any order and on any rank. Collective.
    bool is_permutation_of(const Map &other) const;

    /// For each number that this rank holds of `numbers`: its rank and local number here.
    /// Collective.
    std::vector<std::pair<int, int>> locate(const Map &numbers) const;

    operator const Epetra_Map &() const { return *map; }

  private:
    std::shared_ptr<const Epetra_Map> map;
  };

  class Vector
  {
  public:
    /// Zero.
    explicit Vector(const Map &map);

    /// For a vector that is about to be overwritten.
    static Vector uninitialised(const Map &map);

    /// These refer to the caller's values, which must outlive them.
    static Vector view(const Map &map, const double *values);
    static Vector view(const Epetra_Vector &vector);

    Vector(const Vector &other);
    Vector(Vector &&other) noexcept;
    explicit Vector(const Epetra_Vector &other);
    ~Vector();

    /// Copies the values, from a vector of the same size.
    Vector &operator=(const Vector &other);
    Vector &operator=(double value);

    const Map &map() const { return numbers; }
    int size() const { return n_owned; }
    double *data() { return values; }
    const double *data() const { return values; }
    double &operator[](const std::size_t i) { return values[i]; }
    double operator[](const std::size_t i) const { return values[i]; }

    /// this += factor x.
    void add(const double factor, const Vector &x) { sadd(1, factor, x); }

    /// this = scale this + factor x.
    void sadd(double scale, double factor, const Vector &x);

    operator Epetra_Vector &() { return *vector; }
    operator const Epetra_Vector &() const { return *vector; }

  private:
    Vector(Map map, std::unique_ptr<Epetra_Vector> vector);

    Map numbers;
    std::unique_ptr<Epetra_Vector> vector;
    double *values;
    int n_owned;
  };

  /// Collective.
  double dot(const Vector &a, const Vector &b);
  double norm(const Vector &a);

  /// A number between 1 and 2 that depends on its argument without a pattern. Two matrices that
  /// agree on a vector of these are equal.
  double probe_value(int number);

  /// Throws InputError on all ranks unless the vector has an entry for each row. Collective.
  void check_length(const Vector &vector, const Map &rows);

  /// Moves values between their owners and the ranks that list them. Arrays are in the order of
  /// their maps, and every member is collective.
  class Transfer
  {
  public:
    Transfer() = default;
    Transfer(const Map &listed, const Map &owned);

    const Map &listed_map() const { return listed_numbers; }

    void fetch(const double *owned, double *listed) const;
    Vector fetch(const Vector &owned) const;

    /// The owners take the listed values, of which there must be one for each.
    void send(const double *listed, double *owned) const;

    /// The owners add up the values that other ranks list. A value that the owner lists itself
    /// replaces the one that it had.
    void sum(const double *listed, double *owned) const;

  private:
    Map listed_numbers;
    std::shared_ptr<const Epetra_Import> importer;
  };
} // namespace msxfem::la
