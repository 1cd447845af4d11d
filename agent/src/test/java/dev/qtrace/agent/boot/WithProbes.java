package dev.qtrace.agent.boot;

import dev.qtrace.agent.probe.call.ProbeState;
import dev.qtrace.agent.probe.control.Detail;
import dev.qtrace.agent.probe.jvm.Hot;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs each test with the probes on and their tables empty, without an agent or a recorder. */
public final class WithProbes implements BeforeEachCallback, AfterEachCallback {
    static {
        String fields = "dev/qtrace/agent/probe/jvm/Fields";
        try (InputStream bytes = ClassLoader.getSystemResourceAsStream(fields + ".class")) {
            MethodHandles.privateLookupIn(Hot.class, MethodHandles.lookup())
                    .defineClass(StandIns.replace(fields, bytes.readAllBytes()));
        } catch (IllegalAccessException | IOException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        ProbeState.start(Detail.WAITS, true);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        ProbeState.stop();
    }
}
