/** Picks the line to look at, and words what its threads were doing. */
package dev.qtrace.viewer.diagnose.blame;
