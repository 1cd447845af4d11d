package dev.qtrace.viewer.cli.analysis;

import dev.qtrace.viewer.render.PrivateFile;
import dev.qtrace.viewer.render.compare.FleetReport;
import dev.qtrace.viewer.render.html.HtmlPage;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.TextReport;
import dev.qtrace.viewer.report.compare.Fleet;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.util.List;

/** What {@code run} and {@code attach} end with: the report, the page, and where to find the files. */
public final class Conclusion {
    private Conclusion() {}

    /** Of several JVMs, only the one to look at first gets a page. */
    public static void print(List<Trace> traces, Terminal terminal) {
        Analysis analysis = new Analysis(Selection.ALL, terminal);
        Trace shown = traces.get(0);
        if (traces.size() > 1) {
            Fleet fleet = Fleet.of(analysis.digests(traces, (trace, diagnosis) -> {}));
            FleetReport.print(fleet, false, terminal);
            shown = fleet.foremost().trace();
        }
        HtmlPage page = analysis.page(shown);
        if (traces.size() == 1) {
            TextReport.print(page.diagnosis(), false, terminal);
        }
        terminal.out().println();
        String others = traces.size() == 1 ? "" : ", and " + (traces.size() - 1) + " more beside it";
        terminal.out().println("Trace: " + SafeText.of(shown.path().toString()) + others);
        terminal.out().flush();
        Path html = PrivateFile.checked(HtmlPage.beside(shown.path()));
        page.write(html);
        terminal.out().println("Timeline: " + SafeText.of(html.toString()));
    }
}
