#include "cli/serve/routes/path_filter.h"

#include "base/text.h"

#include <wctype.h>

/* Each group is a plain letter, and then those that Unicode composes from it and marks. macOS stores such a
 * letter in parts and a keyboard types it whole, so both must fold to the same. */
static const wchar_t LETTER_GROUPS[] =
    L" aàáâãäåāăąǎǟǡǻȁȃȧḁạảấầẩẫậắằẳẵặ bḃḅḇ cçćĉċčḉ dďḋḍḏḑḓ eèéêëēĕėęěȅȇȩḕḗḙḛḝẹẻẽếềểễệ fḟ gĝğġģǧǵḡ"
    L" hĥȟḣḥḧḩḫẖ iìíîïĩīĭįǐȉȋḭḯỉị jĵǰ kķǩḱḳḵ lĺļľḷḹḻḽ mḿṁṃ nñńņňǹṅṇṉṋ"
    L" oòóôõöōŏőơǒǫǭȍȏȫȭȯȱṍṏṑṓọỏốồổỗộớờởỡợ pṕṗ rŕŗřȑȓṙṛṝṟ sśŝşšșṡṣṥṧṩ tţťțṫṭṯṱẗ"
    L" uùúûüũūŭůűųưǔǖǘǚǜȕȗṳṵṷṹṻụủứừửữự vṽṿ wŵẁẃẅẇẉẘ xẋẍ yýÿŷȳẏẙỳỵỷỹ zźżžẑẓẕ æǣǽ øǿ ſẛ ʒǯ αά εέ ηή ιΐίϊ"
    L" οό σς υΰϋύ ωώ ϒϓϔ аӑӓ гѓ еѐёӗ жӂӝ зӟ ийѝӣӥ кќ оӧ уўӯӱӳ чӵ ыӹ эӭ ії ѵѷ әӛ өӫ"
    L" うゔ かが きぎ くぐ けげ こご さざ しじ すず せぜ そぞ ただ ちぢ つづ てで とど はばぱ"
    L" ひびぴ ふぶぷ へべぺ ほぼぽ ゝゞ ウヴ カガ キギ クグ ケゲ コゴ サザ シジ スズ セゼ ソゾ タダ"
    L" チヂ ツヅ テデ トド ハバパ ヒビピ フブプ ヘベペ ホボポ ワヷ ヰヸ ヱヹ ヲヺ ヽヾ";

/* Korean syllables are composed by arithmetic: see section 3.12 of the Unicode Standard. */
enum { FIRST_SYLLABLE = 0xac00, FIRST_LEAD = 0x1100, FIRST_VOWEL = 0x1161, BEFORE_TAILS = 0x11a7 };
enum { LEADS = 19, VOWELS = 21, TAILS = 28, MOST_PARTS = 3 };

/* As in the API's JSON, a byte that is not UTF-8 becomes a lone surrogate. */
enum { STRAY_BYTES = 0xdc00 };

/* The combining accents, and the two voicing marks of kana. */
static bool is_mark(wchar_t character) {
    return (character >= 0x300 && character <= 0x36f) || character == 0x3099 || character == 0x309a;
}

static wchar_t plain_letter(wchar_t letter) {
    const wchar_t *found = letter > 0x7f ? wcschr(LETTER_GROUPS, letter) : NULL;
    while (found != NULL && found[-1] != L' ') {
        found--;
    }
    return found != NULL ? *found : letter;
}

static wchar_t *put_syllable(wchar_t *out, int number) {
    *out++ = FIRST_LEAD + number / (VOWELS * TAILS);
    *out++ = FIRST_VOWEL + number / TAILS % VOWELS;
    if (number % TAILS != 0) {
        *out++ = BEFORE_TAILS + number % TAILS;
    }
    return out;
}

/* Writes the text in small letters with no accents, and returns its length. */
static size_t fold(locale_t unicode, const char *text, wchar_t folded[PATH_MAX]) {
    wchar_t *end = folded;
    while (*text != '\0' && end + MOST_PARTS < folded + PATH_MAX) {
        uint32_t code = 0;
        int size = utf8_decode(text, &code);
        code = size > 0 ? code : (uint32_t)STRAY_BYTES + (uint8_t)*text;
        text += size > 0 ? size : 1;

        wchar_t letter = (wchar_t)(unicode != (locale_t)0 ? towlower_l(code, unicode) : towlower(code));
        if (letter >= FIRST_SYLLABLE && letter < FIRST_SYLLABLE + LEADS * VOWELS * TAILS) {
            end = put_syllable(end, (int)letter - FIRST_SYLLABLE);
        } else if (!is_mark(letter)) {
            *end++ = plain_letter(letter);
        }
    }
    *end = L'\0';
    return (size_t)(end - folded);
}

void path_filter_init(PathFilter *filter, const char *words) {
    filter->unicode = words != NULL ? newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0) : (locale_t)0;
    filter->length = fold(filter->unicode, words != NULL ? words : "", filter->words);
    for (size_t i = 0; i < filter->length; i++) {
        if (wcschr(L" \t\n\r\u00a0\u202f\u3000", filter->words[i]) != NULL) {
            filter->words[i] = L'\0';
        }
    }
}

void path_filter_free(PathFilter *filter) {
    if (filter->unicode != (locale_t)0) {
        freelocale(filter->unicode);
    }
}

bool path_filter_admits(const PathFilter *filter, const char *path) {
    if (filter->length == 0) {
        return true;
    }
    wchar_t folded[PATH_MAX];
    fold(filter->unicode, path, folded);
    for (size_t start = 0; start < filter->length; start += wcslen(filter->words + start) + 1) {
        if (wcsstr(folded, filter->words + start) == NULL) {
            return false;
        }
    }
    return true;
}
