/** Pass 5: from a root to a finding in words. */
package dev.qtrace.viewer.diagnose.wording;
