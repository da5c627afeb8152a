#pragma once

#include <deal.II/base/symmetric_tensor.h>

#include <boost/endian/conversion.hpp>

namespace msxfem
{
  /// Stores every number as a little-endian double. With the same calls, it writes or reads.
  class Archive
  {
  public:
    /// What reading throws for bytes that it has not written.
    struct Damaged : std::exception
    {
    };

    Archive() = default;
    Archive(std::string content, const std::size_t start)
        : bytes(std::move(content)), position(start), is_reading(true)
    {
    }

    template <typename... Items>
    void operator()(Items &...items)
    {
      (transfer(items), ...);
    }

    template <typename Item, typename Members>
    void list(std::vector<Item> &items, const Members &members)
    {
      items.resize(count(items.size()));
      for (Item &item : items)
        members(item);
    }

    bool is_used_up() const { return is_reading && position == bytes.size(); }

    std::string bytes;

  private:
    std::size_t count(std::size_t n)
    {
      transfer(n);
      if (is_reading && n > bytes.size() - position)
        throw Damaged();
      return n;
    }

    template <typename Number>
    std::enable_if_t<std::is_scalar_v<Number>> transfer(Number &number)
    {
      std::array<unsigned char, 8> word;
      if (!is_reading)
      {
        boost::endian::endian_store<double, 8, boost::endian::order::little>(
            word.data(), static_cast<double>(number));
        bytes.append(word.begin(), word.end());
        return;
      }
      if (bytes.size() - position < word.size())
        throw Damaged();
      std::copy_n(bytes.begin() + std::exchange(position, position + word.size()), word.size(),
                  word.begin());
      const double value =
          boost::endian::endian_load<double, 8, boost::endian::order::little>(word.data());
      constexpr double most = sizeof(Number) < 8 ? std::numeric_limits<int>::max() : 0x1p53;
      if (!std::is_floating_point_v<Number> && !(value >= 0 && value <= most))
        throw Damaged();
      number = static_cast<Number>(value);
    }

    template <int dim>
    void transfer(dealii::Tensor<1, dim> &vector)
    {
      for (int axis = 0; axis < dim; ++axis)
        transfer(vector[axis]);
    }

    template <int dim>
    void transfer(dealii::SymmetricTensor<2, dim> &tensor)
    {
      for (unsigned int i = 0; i < tensor.n_independent_components; ++i)
        transfer(tensor.access_raw_entry(i));
    }

    template <typename Item, std::size_t n>
    void transfer(std::array<Item, n> &items)
    {
      for (Item &item : items)
        transfer(item);
    }

    void transfer(std::string &text)
    {
      const std::size_t n = count(text.size());
      if (is_reading)
        text = bytes.substr(std::exchange(position, position + n), n);
      else
        bytes += text;
    }

    std::size_t position = 0;
    bool is_reading = false;
  };
} // namespace msxfem
