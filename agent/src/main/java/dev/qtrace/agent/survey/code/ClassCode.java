package dev.qtrace.agent.survey.code;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/** One class file, reduced to what roles are read from. */
final class ClassCode {

    final String name;
    final String superName;
    final Set<String> fields = new HashSet<>();
    final List<MethodCode> methods = new ArrayList<>();

    /** The fields that it assigns, and the elements that it inserts into a collection in one. */
    final List<Value> stores = new ArrayList<>();

    final @Nullable String sourceFile;

    /** Throws for bytes that are no valid class file. */
    ClassCode(byte[] bytes) throws AnalyzerException {
        ClassNode file = new ClassNode();
        new ClassReader(bytes).accept(file, ClassReader.SKIP_FRAMES);
        name = binaryName(file.name);
        superName = file.superName == null ? "" : binaryName(file.superName);
        sourceFile = file.sourceFile;
        for (FieldNode field : file.fields) {
            fields.add(field.name);
        }
        for (MethodNode method : file.methods) {
            MethodCode code = new MethodCode(this, method.name, method.desc);
            methods.add(code);
            new Simulation(code, method).run();
        }
    }

    /** One string serves all the instructions that name the class. */
    static String binaryName(String internalName) {
        return internalName.replace('/', '.').intern();
    }
}
