# Runs the jobs of jobs.txt, which outside_test.go describes.
PROGRAMS = Hash.new do |loaded, name|
  wrapper = Module.new
  load("./#{name}/program.rb", wrapper)
  loaded[name] = wrapper.const_get(wrapper.constants.first)
end

def table(data) = data.split("\0", -1)[0..-2].each_slice(2).to_h

def run(op, name, millis, nonce, http_method, url, body, given, headers, raw)
  program = PROGRAMS[name]
  values = program::Credentials.members.to_h { |member| [member, table(given)[member.to_s.delete("_").delete_suffix("value")]] }
  credentials = program::Credentials.new(**values)
  body = body.b unless raw.empty?
  return ["", program.open_body(body, credentials), ""] if op == "open"

  extra = { now: Time.at(0, millis.to_i, :millisecond), nonce: }.slice(*program.method(op).parameters.map(&:last))
  signed = program.send(op, program::Request.new(http_method:, url:, headers: table(headers), body:), credentials, **extra)
  op == "sign" ? [signed.url, signed.body, signed.headers.flatten.map { |text| "#{text}\0".b }.join] : ["", "", ""]
end

File.foreach("jobs.txt", chomp: true) do |line|
  fields = line.split(/ /, -1).map { |field| [field].pack("H*").force_encoding("UTF-8") }
  puts "ok #{run(*fields).map { |field| field.unpack1("H*") }.join(" ")}"
rescue StandardError, SyntaxError => e
  puts "#{e.is_a?(NameError) || e.is_a?(SyntaxError) ? "crash" : "error"} #{e.message.unpack1("H*")}"
end
