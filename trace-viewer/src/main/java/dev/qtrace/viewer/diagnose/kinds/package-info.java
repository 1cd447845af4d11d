/** One class for each kind of finding: the symptom that raises it, and its words. */
package dev.qtrace.viewer.diagnose.kinds;
