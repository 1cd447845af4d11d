/** Sets the diagnoses of several traces side by side. */
package dev.qtrace.viewer.diagnose.compare;
