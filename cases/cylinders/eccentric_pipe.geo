// A casing of radius 1 round a pipe of radius 0.4, whose centre is at x = 0.3.
// gmsh -2 -format msh22 eccentric_pipe.geo
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1};
Circle(2) = {0.3, 0, 0, 0.4};
Curve Loop(1) = {1};
Curve Loop(2) = {2};
Plane Surface(1) = {1, 2};

// A node at the probe, so that its error falls evenly.
Point(10) = {-0.5, 0, 0};
Point{10} In Surface{1};

Transfinite Curve{1} = 17;
Transfinite Curve{2} = 11;

Physical Curve("casing") = {1};
Physical Curve("pipe") = {2};
Physical Surface("insulation") = {1};
