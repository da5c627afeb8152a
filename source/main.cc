#include <msxfem/simulation.h>

int main(int argc, char **argv)
{
  return msxfem::run_program(argc, argv);
}
