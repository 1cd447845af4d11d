package dev.qtrace.viewer.facts;

/** A thread, or with a negative id a group of threads that were folded into one. */
public record JvmThread(long id, String name, boolean virtual, boolean daemon) {
    public boolean isGroup() {
        return id < 0;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(id);
    }

    @Override
    public String toString() {
        return name;
    }
}
