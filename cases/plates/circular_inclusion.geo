// An inclusion of radius 1 in a disc of radius 3.
// gmsh -2 -format msh22 circular_inclusion.geo
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1};
Circle(2) = {0, 0, 0, 3};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {1};
Plane Surface(2) = {2, 1};

Transfinite Curve{1} = 11;
Transfinite Curve{2} = 15;

Physical Curve("interface") = {1};
Physical Curve("rim") = {2};
Physical Surface("inclusion") = {1};
Physical Surface("matrix") = {2};
