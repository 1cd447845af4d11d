/** Pass 2: who can end each wait. */
package dev.qtrace.viewer.diagnose.graph;
