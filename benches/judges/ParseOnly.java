import com.sun.source.util.JavacTask;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;

/** For each path on standard input, prints javac's first syntax error in Java 8, or an empty line. */
public class ParseOnly {
    public static void main(String[] arguments) throws Exception {
        var compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        var paths = new BufferedReader(new InputStreamReader(System.in));
        for (String path; (path = paths.readLine()) != null; ) {
            var found = new DiagnosticCollector<JavaFileObject>();
            var options = List.of("-source", "8", "-proc:none");
            ((JavacTask) compiler.getTask(null, files, found, options, null, files.getJavaFileObjects(path))).parse();
            System.out.println(found.getDiagnostics().stream()
                    .filter(one -> one.getKind() == Diagnostic.Kind.ERROR)
                    .map(one -> one.getLineNumber() + ": " + one.getCode())
                    .findFirst()
                    .orElse(""));
        }
    }
}
