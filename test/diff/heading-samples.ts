/** For each built-in driver, lines that are headings and lines that only look like one. */
export const headingSamples: Record<string, string> = {
  default:
    'word\n_under\n$dollar\n indented\n1 digit\n#hash\n\xc3\xa9 accent\ntrailing  \t\ncrlf\r',
  ada: `procedure Run (X : Integer) is
   function Size return Natural is
PACKAGE BODY Stacks IS
package P is new Generic_Stack (Integer);
procedure Later is separate;
function Old return T renames Young;
with procedure Visit (E : Element);
task body Worker is
protected type Lock is
end Run;
procedures := 1;`,
  bash: `greet() {
  spaced () {
function named {
function both() {
function bare
sub_shell() (
arithmetic() ((
test_it() [[
next_line()
echo done
array=()
2fast() {`,
  bibtex: `@article{knuth84,
@Book { lamport,
  title = {Literate Programming},
  @misc{indented,
@string{acm = "ACM"}
@comment`,
  cpp: `int main(void)
static const char *name =
struct point {
cleanup:
public: // open
private: /* shut */
label: call();
Widget::Widget() :
::global::run()
:: spaced()
\tindented();
#define LIMIT 1
$odd()`,
  csharp: `namespace Shop.Orders
public sealed class Basket : IBasket
    internal static partial class Parts
    public interface IBasket
    enum Colour
    public struct Point
    public int Count(string name)
    private static async Task<List<int>> Load(int id)
    public Basket(int size)
    public string Name
    if (ready)
    return Count(name);
    var total = 3;
    using (var file = Open())
    Console.WriteLine(total);`,
  css: `body {
.card > a:hover {
#top,
@media (min-width: 1px) {
[hidden] {
:root {
  nested {
color: red;
margin:
* {
-webkit-thing {`,
  dts: `/ {
\tcpus {
\t\tuart0: serial@1000 {
&i2c1 {
\tstatus = "okay";
\tclocks = <1>,
\tinterrupt-controller;
};
/dts-v1/;
#include "board.h"`,
  elixir: `defmodule Shop.Basket do
  def total(items) do
  defp add(a, b), do: a + b
  defmacro twice(x) do
  defmacrop hidden(x) do
defprotocol Size do
defimpl Size, for: Map do
  test "adds up" do
  defstruct [:items]
  default = 1
  end`,
  fortran: `      PROGRAM MAIN
module shapes
  subroutine draw(x)
  real function area(r)
  pure real(8) function volume(r)
  end subroutine draw
END MODULE shapes
      BLOCK DATA SETUP
C     SUBROUTINE IN A COMMENT
* function starred
  ! function remarked
  module procedure area
  print *, 'a function call'
  call draw(1)`,
  fountain: `INT. KITCHEN - DAY
ext. garden - night
EST. CITY
INT./EXT. CAR
INT/EXT TRAIN
I/E BOAT
.FLASHBACK
...and then
INTERIOR monologue
 INT. INDENTED`,
  golang: `func main() {
func (s *Server) Close() error {
func Short() int { return 1 }
\tfunc() {
func Long(
type Server struct {
type Reader interface {
type Empty struct{}
type Pair struct { // two
type Size int
var x = 1
\tdefer func() {`,
  html: `<h1>Title</h1>
  <H2 class="part">Part</H2>
<h6>
<h7>No</h7>
<header>
<h3 id="open"
<p><h1>Inside</h1>`,
  java: `public class Basket {
    static final class Item extends Thing {
interface Priced {
    enum Colour { RED }
public record Point(int x, int y) {
    public int count(String name) {
    private static <T> List<T> copy(List<? extends T> items)
    int[] sizes() {
    public Basket(int size) {
    abstract void later();
    double weight() {
    void run() { go(); }
        if (ready) {
        return count(name,
        new Thread(task) {
        } else if (late) {
        else if (early) {
import java.util.List;`,
  kotlin: `class Basket(val size: Int) {
data class Point(val x: Int)
    private suspend fun load(id: Int) {
fun <T> List<T>.second() = this[1]
interface Priced {
enum class Colour {
object Registry {
    val funny = 1
    // fun remark`,
  markdown: `# Title
###### Smallest
####### Too small
   ## Indented
    # Code
#hashtag
Plain`,
  matlab: `function y = square(x)
  function inner()
classdef Basket < handle
%% Section
%%% Octave section
## Another
% remark
%%tight
functional = 1;`,
  objc: `@interface Basket : NSObject
@implementation Basket
@protocol Priced
- (void)add:(Item *)item {
+ (Basket *) shared
static int count(int a)
int declared(void);
NSString *pointer(void) {
    if (ready) {
    return count(1,
@end`,
  pascal: `procedure Draw(X: Integer);
function Area: Real;
class function TShape.Make: TShape;
constructor TShape.Create;
destructor TShape.Destroy;
interface
implementation
initialization
finalization
  TShape = class(TObject)
  TPoint = record
  procedure Indented;
begin`,
  perl: `package Shop::Basket;
sub total {
sub Shop::add
sub typed ($$) {
sub marked : lvalue {
sub both ($) : method {
sub remarked { # why
sub declared;
sub short { 1 }
  sub indented {
BEGIN {
END
DESTROY { # last
BEGIN { early() }
=head1 NAME
=item thing
my $x = 1;`,
  php: `function total($items) {
    public static function make()
    abstract protected function later();
class Basket extends Thing
final class Sealed
abstract class Shape
interface Priced
trait Counts
enum Colour: string
    $f = function () {
    return 1;`,
  python: `def total(items):
class Basket(Thing):
    async def load(self):
\tdef tabbed():
default = 1
classes = []
    # def remark`,
  ruby: `module Shop
  class Basket < Thing
    def self.total(items)
    class << self
    define_method :x do
  end`,
  rust: `fn main() {
pub fn total(items: &[u8]) -> u8 {
    pub(crate) async fn load(
pub unsafe extern "C" fn both() {
extern "C" fn callback() {
const fn size() -> usize {
pub struct Point {
struct Unit;
enum Colour {
impl<T> Basket<T> {
unsafe impl Send for Basket {
trait Priced {
mod tests {
mod other;
union Bits {
macro_rules! twice {
    let x = 1;`,
  scheme: `(define (square x)
  (define inner 1)
(define-syntax swap!
(define* (keyed #:key a)
(defstruct point
(library (shop basket)
(module shop racket
(struct point (x y))
    (let ((x 1))
; (define remark`,
  tex: `\\section{Intro}
\\subsubsection*{Detail} text
\\chapter{One}
\\part{First}
\\section[Short]{Long}
  \\section{Indented}
\\paragraph{No}`,
};
