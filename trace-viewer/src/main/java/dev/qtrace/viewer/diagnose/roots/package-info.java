/** Passes 3 and 4: where the waits of an episode end, and which long waits are idleness. */
package dev.qtrace.viewer.diagnose.roots;
