g3 1 1 0	# maximize area: width * depth; subject to fence: width + 2 * depth <= 40
 2 1 1 0 0	# vars, constraints, objectives, ranges, eqns
 0 1	# nonlinear constraints, objectives
 0 0	# network constraints: nonlinear, linear
 0 2 0	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 2 2	# nonzeros in Jacobian, gradients
 5 5	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
n0
O0 1
o2
v0
v1
x2
0 1
1 1
r
1 40
b
2 0
2 0
k1
1
J0 2
0 1
1 2
G0 2
0 0
1 0
