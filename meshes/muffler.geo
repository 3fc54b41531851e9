// An expansion chamber between two pipes, in metres. It is swept about the y axis.
pipe = 0.025;
chamber = 0.075;
length = 0.3;
lead = 0.1;
size = 0.04;
// The velocity is singular at the two inner corners, so the cells are smaller there.
Point(1) = {0, -lead, 0, size};
Point(2) = {pipe, -lead, 0, size};
Point(3) = {pipe, 0, 0, size / 3};
Point(4) = {chamber, 0, 0, size};
Point(5) = {chamber, length, 0, size};
Point(6) = {pipe, length, 0, size / 3};
Point(7) = {pipe, length + lead, 0, size};
Point(8) = {0, length + lead, 0, size};
For k In {1:8}
  Line(k) = {k, k % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
Physical Curve("inlet") = {1};
Physical Curve("outlet") = {7};
Physical Curve("wall") = {2:6};
Physical Surface("air") = {1};
