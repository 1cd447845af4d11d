package dev.qtrace.agent.boot;

import dev.qtrace.agent.probe.call.ProbeState;
import dev.qtrace.agent.probe.jvm.Fields;
import java.lang.invoke.MethodHandles;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs each test with the probes on and their tables empty, without an agent or a recorder. */
public final class WithProbes implements BeforeEachCallback, AfterEachCallback {
    static {
        try {
            MethodHandles.privateLookupIn(Fields.class, MethodHandles.lookup())
                    .defineClass(UnsafeFieldsWriter.write("jdk/internal/misc/Unsafe", true));
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        ProbeState.start(false, true);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        ProbeState.stop();
    }
}
