#include "io/input_support.h"

using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  Texts warnings_with(const std::string &coefficient, Texts keys = {})
  {
    keys.insert(keys.begin(), {"Fractures/Contact=true", "Fractures/Coordinates=0.5, 1, 2.5, 1",
                               "Fractures/Friction coefficient=" + coefficient});
    return plane_case(keys).warnings;
  }

  Texts warnings_of_column(const std::string &name, const std::string &value, const bool is_asked)
  {
    write_file("joints.csv", "x1,y1,x2,y2," + name + "\n0,0,1,1,0.6\n1,1,2,1," + value);
    return warnings_with("", {"Fractures/Coordinates=", "Fractures/File=joints.csv",
                              "Fractures/Friction coefficient column=" + (is_asked ? name : "")});
  }
} // namespace

MSXFEM_TEST(friction_angles_are_noticed)
{
  check("a number, with its tangent", mentions(warnings_with("30"), "tangent, here 0.577"));
  check("on a part of a fracture", mentions(warnings_with("if(x > 2, 35, 0.6)"), "like an angle"));
  check("in the first step",
        mentions(warnings_with("if(t < 0.3, 35, 0.6)", {"Loads/Steps=4"}), "like an angle"));
  check("from a grid",
        mentions(warnings_with("p", {"Material/Property file=" + write_file("phi.txt", "1 28"),
                                     "Material/Property cells=2, 1"}),
                 "like an angle"));
  check("degrees in a tangent", mentions(warnings_with("tan(35)"), "radians"));
  for (const std::string sound : {"0.6", "2", "1000", "tan(35 * pi / 180)", "if(y > 1.5, 30, 1)"})
    check("nothing for " + sound, warnings_with(sound).empty());

  check("a fracture's own value", mentions(warnings_of_column("friction coefficient", "32", false),
                                           "line 3: the friction coefficient 32"));
  check("a column of angles that is asked for",
        mentions(warnings_of_column("friction angle", "0.5", true), "named like an angle"));
  const Texts idle = warnings_of_column("friction angle", "32", false);
  check("one that is not gets no advice to name it",
        mentions(idle, "tangent") && !mentions(idle, "name it"));
}
