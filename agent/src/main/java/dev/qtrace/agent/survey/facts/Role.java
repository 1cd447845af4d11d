package dev.qtrace.agent.survey.facts;

/** A line of code that can put into, take from, wait on or release a subject. */
public final class Role {
    public static final String PRODUCER = "producer";
    public static final String CONSUMER = "consumer";
    public static final String RELEASER = "releaser";
    public static final String WAITER = "waiter";

    public final String role;
    public final StackTraceElement frame;

    /** The method that the line calls. */
    public final String operation;

    /** How many calls lie between this line and the one on the subject. */
    public final int calls;

    /** Only the type of the receiver says that it is the subject. */
    public boolean guessed;

    /** The last line of the loop around it; 0 if there is none. */
    public int loopEnd;

    /** It gives back what its method has taken. */
    public boolean returns;

    public boolean onExit;

    /** It releases from a finally block, so an exception cannot skip it. */
    public boolean inFinally;

    /** The line hands the call on as a method reference, so another thread may make it. */
    public boolean reference;

    /** A caller in unrelated code, which matters only once its method is in a recorded stack. */
    public boolean remote;

    /** The segment of the trace that has it. */
    public int segment = -1;

    public Role(String role, StackTraceElement frame, String operation, int calls) {
        this.role = role;
        this.frame = frame;
        this.operation = operation;
        this.calls = calls;
    }
}
