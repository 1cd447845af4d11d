package dev.qtrace.kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.tools.attach.AgentLoadException;
import com.sun.tools.attach.VirtualMachine;
import java.nio.file.Path;

/** Loads the agent into a running fork, without the viewer. */
public final class Attach {
    private Attach() {}

    /** The agent writes to the fork's trace file. */
    public static Fork to(Fork fork, String options) {
        return load(fork, Built.AGENT, "quiet=true,out=" + fork.traceFile() + "," + options);
    }

    /** Loads any agent. */
    public static Fork load(Fork fork, Path jar, String options) {
        try {
            VirtualMachine target = VirtualMachine.attach(Long.toString(fork.pid()));
            try {
                target.loadAgent(jar.toString(), options);
            } catch (AgentLoadException e) {
                // Java 8 reports success as "0", which newer clients take for an error message.
                assertThat(e.getMessage()).matches("(.*: )?0");
            } finally {
                target.detach();
            }
        } catch (Exception e) {
            throw new IllegalStateException("cannot attach to " + fork, e);
        }
        return fork;
    }
}
