! Rosenbrock's valley, inside the unit disk.
module valley
  use talweg
  implicit none
contains
  subroutine objective(x, f, context)
    double precision, intent(in) :: x(:)
    double precision, intent(out) :: f
    type(talweg_context), intent(inout) :: context
    f = 100 * (x(2) - x(1)**2)**2 + (1 - x(1))**2
  end subroutine

  subroutine disk(x, c, context)
    double precision, intent(in) :: x(:)
    double precision, intent(inout) :: c(:)
    type(talweg_context), intent(inout) :: context
    c(1) = sum(x**2)
  end subroutine
end module

program rosenbrock
  use valley
  implicit none
  type(talweg_problem) :: problem
  type(talweg_solver) :: solver
  double precision :: x(2) = [-1.2d0, 1d0]
  integer :: status

  call problem%create(2)
  call problem%set_objective(objective)
  call problem%set_constraints([-TALWEG_INFINITY], [1d0], disk)
  call solver%create()
  call solver%solve(problem, x, status)
  print '(a)', solver%message()
  print '(a, 2f10.6, a, f10.6)', "x =", x, ",  f =", solver%objective()
  call solver%destroy()
  call problem%destroy()
  if (status /= TALWEG_OK) error stop
end program
