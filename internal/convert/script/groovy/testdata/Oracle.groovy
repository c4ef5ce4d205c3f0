// Runs each script of a file in real Groovy, and prints its value on one line.
// The scripts are separated by NUL.
new File(args[0]).getText('UTF-8').split('\u0000').each { source ->
    def shown
    try {
        shown = "${new GroovyShell().evaluate(source)}"
    } catch (Throwable fault) {
        shown = "FAILED $fault"
    }
    println shown.replace('\r', '\\r').replace('\n', '\\n')
}
