package dev.qtrace.viewer.model.traced;

/** What a thread is to a queue. One thread can have several roles. */
public enum Role {
    PRODUCER,
    CONSUMER,
    /** It looks at the queue or searches it: {@code size}, {@code contains}, {@code remove(Object)}. */
    OBSERVER
}
