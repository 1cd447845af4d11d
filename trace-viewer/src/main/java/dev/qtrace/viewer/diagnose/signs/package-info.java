/** What the figures of a queue or blocker mean, and the thresholds that decide it. */
package dev.qtrace.viewer.diagnose.signs;
