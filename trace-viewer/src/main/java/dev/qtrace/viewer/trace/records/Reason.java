package dev.qtrace.viewer.trace.records;

import java.util.Locale;

/** Why a thread waits on a queue. */
public enum Reason {
    FULL,
    EMPTY,
    LOCK,
    DELAY;

    /** The word that traces and reports use. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
