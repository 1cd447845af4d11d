package dev.qtrace.junit.recording;

/** qtrace cannot do its part. The message is one line for the user. */
public final class Unavailable extends Exception {
    private static final long serialVersionUID = 1;

    public Unavailable(String message) {
        super(message);
    }

    Unavailable(String message, Throwable cause) {
        super(message + ": " + cause, cause);
    }
}
