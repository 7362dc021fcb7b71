import com.sun.source.util.JavacTask;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;

/**
 * For each path on standard input, prints a line with javac's syntax errors in Java 8. With the argument
 * {@code --analyse}, it has those of the later phases too.
 */
public class ParseOnly {
    public static void main(String[] arguments) throws Exception {
        var compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        var paths = new BufferedReader(new InputStreamReader(System.in));
        for (String path; (path = paths.readLine()) != null; ) {
            var found = new DiagnosticCollector<JavaFileObject>();
            var options = List.of("-source", "8", "-proc:none", "-XDshould-stop.ifError=FLOW");
            var task = (JavacTask) compiler.getTask(null, files, found, options, null, files.getJavaFileObjects(path));
            if (List.of(arguments).contains("--analyse")) {
                task.analyze();
            } else {
                task.parse();
            }
            System.out.println(found.getDiagnostics().stream()
                    .filter(one -> one.getKind() == Diagnostic.Kind.ERROR)
                    .map(one -> one.getLineNumber() + ": " + one.getCode())
                    .collect(Collectors.joining(", ")));
        }
    }
}
