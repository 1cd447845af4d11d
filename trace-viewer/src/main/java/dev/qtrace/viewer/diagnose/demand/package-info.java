/** Pass 1: what each wait is for, which work is owed, and in which episodes. */
package dev.qtrace.viewer.diagnose.demand;
