package dev.qtrace.spark;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qtrace.viewer.report.compare.BlockerFigures;
import dev.qtrace.viewer.report.compare.Digest;
import dev.qtrace.viewer.report.compare.SiteFigures;
import dev.qtrace.viewer.trace.read.RemoteTrace;
import dev.qtrace.viewer.trace.records.Header;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Carries what the fleet's summary needs of a trace from its task to the driver. */
final class Digests {
    /** A record's {@code isSomething()} is written as if it were one of its parts. */
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    record Parts(
            Header header,
            long nanos,
            List<SiteFigures> sites,
            List<Digest.Brief> findings,
            List<String> warnings,
            List<BlockerFigures> blockers,
            List<String> unexplained,
            boolean sawNothing,
            @Nullable String doubt) {}

    private Digests() {}

    static String write(Digest digest) {
        try {
            return JSON.writeValueAsString(new Parts(
                    digest.trace().header(),
                    digest.nanos(),
                    digest.sites(),
                    digest.findings(),
                    digest.warnings(),
                    digest.blockers(),
                    digest.unexplained(),
                    digest.sawNothing(),
                    digest.doubt()));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Digest read(String name, String json) {
        try {
            Parts parts = JSON.readValue(json, Parts.class);
            return new Digest(
                    RemoteTrace.of(Scratch.localName(name), parts.header()),
                    parts.nanos(),
                    parts.sites(),
                    parts.findings(),
                    parts.warnings(),
                    parts.blockers(),
                    parts.unexplained(),
                    parts.sawNothing(),
                    parts.doubt());
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
