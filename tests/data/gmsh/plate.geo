// [0, 2] × [0, 1]: triangles on the left, quadrilaterals on the right, periodic in x and y.
Point(1) = {0, 0, 0, 1}; Point(2) = {1, 0, 0, 1}; Point(3) = {2, 0, 0, 1};
Point(4) = {0, 1, 0, 1}; Point(5) = {1, 1, 0, 1}; Point(6) = {2, 1, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {6, 4, -7, -2}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 3; Transfinite Surface{1, 2}; Recombine Surface{2};
Periodic Curve{7} = {5} Translate{2, 0, 0};
Periodic Curve{3} = {1} Translate{0, 1, 0};
Periodic Curve{2} = {4} Translate{0, -1, 0};
Physical Curve("entrée d'air", 1) = {5};
Physical Curve("walls", 2) = {1, 2, -3, -4};
Physical Curve(3) = {1, 7};
Physical Curve("interface", 4) = {6};
Physical Surface("air", 1) = {1, 2};
Physical Surface("left", 2) = {-1};
