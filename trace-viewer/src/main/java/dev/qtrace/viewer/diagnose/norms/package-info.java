/** What counts as trouble: the thresholds, and the hints that rest on names. */
package dev.qtrace.viewer.diagnose.norms;
