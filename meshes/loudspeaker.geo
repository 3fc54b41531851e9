// Half a section through a loudspeaker in a baffle, in metres. x is the radius, and it faces along y.
//   gmsh -2 -order 3 loudspeaker.geo                          a flat piston
//   gmsh -2 -order 3 -setnumber depth 0.03 loudspeaker.geo    a cone
DefineConstant[ radius = 0.1, surround = 0.02, depth = 0 ];
far = 1.6 * radius;

// The surround bends, so it gets the smallest cells.
Point(1) = {0, -depth, 0, 0.45 * radius};
Point(2) = {radius - surround, 0, 0, 1.25 * surround};
Point(3) = {radius, 0, 0, 1.25 * surround};
Point(4) = {far, 0, 0, 0.45 * radius};
Point(5) = {0, far, 0, 0.45 * radius};
Point(6) = {0, 0, 0};

Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Circle(4) = {4, 6, 5};
Line(5) = {5, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("cone") = {1, 2};
Physical Curve("baffle") = {3};
Physical Curve("far") = {4};
Physical Surface("air") = {1};
