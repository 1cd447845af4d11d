package dev.qtrace.viewer.diagnose.finding;

import java.util.Locale;

/** How bad a finding is, least first. A healthy program gets nothing above {@link #INFO}. */
public enum Severity {
    INFO,
    WARNING,
    CRITICAL;

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean isAtLeast(Severity other) {
        return compareTo(other) >= 0;
    }
}
