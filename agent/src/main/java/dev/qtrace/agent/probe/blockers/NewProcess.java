package dev.qtrace.agent.probe.blockers;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.lang.ref.WeakReference;

/** A child process that the application has started. */
public final class NewProcess extends Event {
    public final WeakReference<Object> process;
    public final long starter = JdkInternals.id(Thread.currentThread());
    public final Throwable stack = new Throwable();

    public NewProcess(Object process) {
        this.process = new WeakReference<>(process);
    }
}
