/** The engine: five passes from facts to findings. */
package dev.qtrace.viewer.diagnose;
