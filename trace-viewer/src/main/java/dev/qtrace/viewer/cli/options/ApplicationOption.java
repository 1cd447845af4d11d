package dev.qtrace.viewer.cli.options;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** {@code --app}, for every command that names a culprit. */
public class ApplicationOption {
    @Option(
            names = "--app",
            paramLabel = "PACKAGE",
            split = ",",
            description = "Blame only code in this package or class, instead of guessing what is yours. Repeatable.")
    public List<String> packages = new ArrayList<>();
}
