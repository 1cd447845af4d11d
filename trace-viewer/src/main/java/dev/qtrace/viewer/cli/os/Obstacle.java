package dev.qtrace.viewer.cli.os;

import java.util.Optional;

/**
 * What stands in the way of an attach.
 *
 * @param detail for a thread its process's id, for another group its id, and for another program its name. For the last two
 *     kinds it is the cause in words, as they follow "process 12".
 */
public record Obstacle(Kind kind, String detail) {
    public static final String RESTART = "restart it under qtrace run, or with -javaagent";
    public static final String LIST = "qtrace attach without a pid lists the JVMs";
    public static final String DISABLED = "has attach disabled (-XX:+DisableAttachMechanism); " + RESTART;

    public enum Kind {
        THREAD,
        NOT_A_JVM,
        OTHER_USER,
        OTHER_GROUP,
        /** It is not known to be running. */
        OUT_OF_REACH,
        NO_ATTACH
    }

    static Optional<Obstacle> of(Kind kind, String detail) {
        return Optional.of(new Obstacle(kind, detail));
    }

    static Optional<Obstacle> unknown(String why) {
        return of(Kind.NO_ATTACH, "is not known to accept an attach, and got no signal: " + why + "; " + RESTART);
    }

    /** Whether the process is a running JVM all the same, in which an agent can be at work. */
    public boolean concernsOnlyAnAttach() {
        return kind == Kind.OTHER_USER || kind == Kind.OTHER_GROUP || kind == Kind.NO_ATTACH;
    }
}
