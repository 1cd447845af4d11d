package dev.qtrace.agent.boot;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.lang.conditions.ArchConditions.be;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class PrivateLoaderTest {
    private static final JavaClasses AGENT = new ClassFileImporter().importPath("target/classes");
    private static final DescribedPredicate<JavaClass> UNLOADABLE =
            describe("unloadable", type -> PrivateLoader.isOfTraces(type.getName()));

    @Test
    void whatStaysLoadedNamesNoClassOfATrace() {
        noClasses()
                .that(not(UNLOADABLE))
                .should()
                .dependOnClassesThat(UNLOADABLE)
                .check(AGENT);
    }

    /** The compiler is busy with the survey's loops after a trace, and would keep the recorder loaded with them. */
    @Test
    void theSurveyStaysLoaded() {
        noClasses()
                .that()
                .resideInAPackage("..agent.survey..")
                .should(be(UNLOADABLE))
                .check(AGENT);
    }

    @Test
    void theRecorderCanBeUnloadedButForWhatTheSurveyUses() {
        classes()
                .that()
                .resideInAnyPackage("..agent.session..", "..agent.record..")
                .and()
                .resideOutsideOfPackages("..record.jvm", "..record.dumps")
                .should(be(UNLOADABLE))
                .check(AGENT);
    }
}
